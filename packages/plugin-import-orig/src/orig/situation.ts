import { join, resolve } from 'node:path';
import {
  checkAll,
  debianBranch,
  GbpError,
  listSome,
  requireNotCheckedOutElsewhere,
  type Ref,
  type Repository,
} from '@gbp-ts/core';
import { compareVersions, isUpstreamVersion, tagToVersion } from '@gbp-ts/core/version';
import { findBranch, requireTip, type Branch } from '../history/branches.ts';
import { readPackaged, type Packaged } from '../history/packaging.ts';
import type { OrigContext } from './command.ts';

/** The repository as the import finds it. */
export interface Situation {
  readonly refs: readonly Ref[];
  readonly debian: Branch;
  readonly upstream: Branch;
  /** There is no branch yet, so the import starts the Debian branch too. */
  readonly isNew: boolean;
  readonly merges: boolean;
  readonly usesPristineTar: boolean;
  readonly packaged: Packaged | undefined;
  /** The upstream tags, the oldest version first. */
  readonly imported: readonly { readonly tag: Ref; readonly version: string }[];
}

async function requireNothingToLose({ args, cwd, options }: OrigContext, repository: Repository): Promise<void> {
  // The archive itself may well have been downloaded into the work tree.
  const archives = options.script
    ? []
    : args.flatMap((arg) => ['', '.asc', '.sig'].map((end) => resolve(cwd, arg + end)));
  const changes = (await repository.status()).filter(
    ({ code, path }) => code !== '??' || !archives.includes(join(repository.root, String(path))),
  );
  if (changes.length === 0) return;
  const names = changes.map(({ path, code }) => (code === '??' ? `${String(path)} (untracked)` : path));
  throw new GbpError(
    'import-over-changes',
    `The repository has uncommitted changes: ${listSome(names)}`,
    'Commit or stash them, or move them away, and import again.',
  );
}

function findImported({ options }: OrigContext, refs: readonly Ref[]): Situation['imported'] {
  return refs
    .flatMap((tag) => {
      const version =
        tag.name.startsWith('refs/tags/') && tagToVersion(options['upstream-tag'], tag.name.slice('refs/tags/'.length));
      return version && isUpstreamVersion(version) ? [{ tag, version }] : [];
    })
    .sort((left, right) => compareVersions(`${left.version}-0`, `${right.version}-0`));
}

/** An upstream tag without the branch means that the branch has another name, or was never fetched. */
function startFromTag({ options }: OrigContext, upstream: Branch, newest: Ref): Branch {
  if (options.script) return { ...upstream, tip: newest.target };
  const tag = newest.name.slice('refs/tags/'.length);
  throw new GbpError(
    'no-upstream-branch',
    `There is no upstream branch '${upstream.name}', but the tag '${tag}' shows an earlier import`,
    `Name your branch with --upstream-branch, or start it with: git branch ${upstream.name} ${tag}`,
  );
}

async function readSituation(context: OrigContext): Promise<Situation> {
  const { repository, options, log } = context;
  const [refs, debianName, head] = await Promise.all([
    repository.refs('refs/heads', 'refs/remotes', 'refs/tags'),
    debianBranch(context),
    repository.resolve('HEAD'),
  ]);
  const isNew = !head && !refs.some(({ name }) => name.startsWith('refs/heads/'));
  const debian = findBranch(refs, debianName);
  const imported = findImported(context, refs);
  const newest = imported.at(-1)?.tag;
  let upstream = findBranch(refs, options['upstream-branch']);
  if (!upstream.tip && newest && !isNew) upstream = startFromTag(context, upstream, newest);

  const wantsPristineTar = options['pristine-tar'] || (options.script && context.origin('pristine-tar') === 'default');
  if (repository.bare && (options.merge || wantsPristineTar)) log.info('Bare repository: no merge and no pristine-tar');
  const merges = options.merge && !repository.bare && debian.name !== upstream.name;
  const usesPristineTar = wantsPristineTar && !repository.bare;
  const moving = [upstream.name, ...(merges ? [debian.name] : []), ...(usesPristineTar ? ['pristine-tar'] : [])];
  await checkAll([
    (): unknown => merges && !isNew && requireTip(debian, 'debian-branch'),
    ...moving.map((branch) => (): Promise<void> => requireNotCheckedOutElsewhere(repository, branch)),
  ]);
  const { local, remote } = upstream;
  if (local && remote && remote.id !== local && !(await repository.isAncestor(remote.id, local))) {
    log.warn(
      `'${upstream.name}' lacks commits of ${remote.name.slice('refs/remotes/'.length)}; 'gbp pull' would fetch them`,
    );
  }
  return {
    refs,
    debian,
    upstream,
    isNew,
    merges,
    usesPristineTar,
    imported,
    packaged: await readPackaged(context, debian.tip),
  };
}

/** Checks all that can be checked before the sources are fetched. */
export async function survey(context: OrigContext): Promise<Situation> {
  const { repository } = context;
  const situation = readSituation(context);
  await checkAll([(): Promise<void> => requireNothingToLose(context, repository), (): Promise<unknown> => situation]);
  return situation;
}
