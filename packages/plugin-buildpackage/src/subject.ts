import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { GbpError, readIfPresent, type Context, type Repository } from '@gbp-ts/core';
import { sourceInDirectory, sourceInTree, type SourcePackage } from './source.ts';

/** What is built or tagged. Its ids are fixed before the build, during which the branch may move. */
export interface Subject {
  readonly label: string;
  readonly source: SourcePackage;
  /** Nothing for a bare tree, and before the first commit. */
  readonly commit: string | undefined;
  /** Whether it is HEAD, perhaps with uncommitted changes. */
  readonly isCurrent: boolean;
  /** The commit or tree to export. Nothing when the work tree is used in place. */
  readonly exported: string | undefined;
}

export async function resolveTreeish(
  repository: Repository,
  name: string,
): Promise<{ id: string; isCommit: boolean } | undefined> {
  // In two steps, since git would read a suffix on `branch:path` as part of the path.
  const named = await repository.resolve(name);
  const object = named && (await repository.readObject(`${named}^{}`));
  return object && object.type !== 'blob' ? { id: object.id, isCommit: object.type === 'commit' } : undefined;
}

export async function workTreeSubject(repository: Repository): Promise<Subject> {
  const commit = await repository.resolveCommit('HEAD');
  const source = sourceInDirectory(repository.root);
  return { label: 'HEAD', source, commit, isCurrent: true, exported: undefined };
}

/** Every file as it is, ignored ones too, except for an export directory inside the work tree. */
async function writeWorkingCopy(
  { repository, effects }: Context<unknown>,
  area: string,
  part: string,
): Promise<string> {
  const env = { GIT_INDEX_FILE: join(effects.temporaryDirectory(), 'index') };
  const inside = relative(repository.root, area);
  const exclusions = inside === '' || /^\.\.(\/|$)/.test(inside) ? [] : [`:(exclude,literal)${inside}`];
  await repository.git(
    ['-c', 'core.fileMode=true', 'add', '--force', '--', part ? `:(literal)${part}` : '.', ...exclusions],
    { env },
  );
  return (await repository.git(['write-tree'], { env })).text;
}

/** Git notes the new trees in the index that it reads, so it gets a copy. */
async function writeIndex({ repository, effects, env }: Context<unknown>): Promise<string> {
  const GIT_INDEX_FILE = join(effects.temporaryDirectory(), 'index');
  const index = readIfPresent(env.GIT_INDEX_FILE ?? join(repository.gitDir, 'index'));
  if (index) writeFileSync(GIT_INDEX_FILE, index);
  return (await repository.git(['write-tree'], { env: { GIT_INDEX_FILE } })).text;
}

const uncommittedTree = /^(WC|INDEX)(?::(.+))?$/;

function badExport(label: string): GbpError {
  return new GbpError(
    'bad-export',
    `Cannot export '${label}': it is no commit or tree of this repository`,
    'Give --git-export a branch, tag or id, INDEX for the staged files, or WC for the working copy.',
  );
}

/** @param label A tree's name, INDEX or WC. As with a commit, `WC:PATH` names a directory in it. */
export async function exportSubject(context: Context<unknown>, label: string, area: string): Promise<Subject> {
  const { repository } = context;
  const [, uncommitted, part = ''] = uncommittedTree.exec(label) ?? [];
  if (uncommitted) {
    const commit = await repository.resolveCommit('HEAD');
    const whole = await (uncommitted === 'WC' ? writeWorkingCopy(context, area, part) : writeIndex(context));
    const tree = part ? await repository.resolve(`${whole}:${part}`) : whole;
    if (!tree) throw badExport(label);
    const source = await sourceInTree(repository, tree, label);
    return { label: uncommitted, source, commit, isCurrent: true, exported: tree };
  }
  const found = await resolveTreeish(repository, label);
  if (!found) throw badExport(label);
  const source = await sourceInTree(repository, found.id, label);
  const commit = found.isCommit ? found.id : undefined;
  return { label, source, commit, isCurrent: label === 'HEAD', exported: found.id };
}
