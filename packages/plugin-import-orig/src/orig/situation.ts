import { join, resolve } from 'node:path';
import {
  adviseOnMissingBranch,
  checkAll,
  debianBranch,
  explainChanges,
  GbpError,
  requireNotCheckedOutElsewhere,
  throwProblems,
  type Ref,
  type Repository,
} from '@gbp-ts/core';
import { compareVersions, isUpstreamVersion, tagToVersion } from '@gbp-ts/core/version';
import { findBranch, isNameTaken, requireTip, type Branch } from '../history/branches.ts';
import { readPackaged, type Packaged } from '../history/packaging.ts';
import type { OrigContext } from './options.ts';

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
  /** Uncommitted changes, which bar all but the finishing of a killed import, whose hook may have made them. */
  readonly refusal?: GbpError;
}

async function requireNothingToLose({ args, cwd, options }: OrigContext, repository: Repository): Promise<void> {
  // The archive itself may well have been downloaded into the work tree.
  const archives = options.script
    ? []
    : args.flatMap((arg) => ['', '.asc', '.sig'].map((end) => resolve(cwd, arg + end)));
  const changes = (await repository.status()).filter(
    ({ code, path }) => code !== '??' || !archives.includes(join(repository.root, String(path))),
  );
  // Before the first commit, untracked files may stay. The checkout overwrites none.
  if (changes.every(({ code }) => code === '??') && (changes.length === 0 || !(await repository.resolve('HEAD'))))
    return;
  const findings = await explainChanges(
    repository,
    changes,
    'Commit or stash them, or move them away, and import again.',
  );
  throwProblems(findings.map((finding) => new GbpError('import-over-changes', finding.message, finding.remedy)));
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
async function startUpstream(
  { options, repository }: OrigContext,
  refs: readonly Ref[],
  upstream: Branch,
  newest: Ref | undefined,
): Promise<Branch> {
  const { name } = upstream;
  if (!isNameTaken(refs, name) && (!newest || options.script)) return { ...upstream, tip: newest?.target };
  const start = newest?.name.slice('refs/tags/'.length);
  const { remedy } = await adviseOnMissingBranch(repository, { name, option: 'upstream-branch', start });
  const evidence = start ? `, but the tag '${start}' shows an earlier import` : '';
  throw new GbpError('no-upstream-branch', `There is no upstream branch '${name}'${evidence}`, remedy);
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
  if (!upstream.tip && !isNew) upstream = await startUpstream(context, refs, upstream, newest);

  const wantsPristineTar = options['pristine-tar'] || (options.script && context.origin('pristine-tar') === 'default');
  if (repository.bare && (options.merge || wantsPristineTar)) log.info('Bare repository: no merge and no pristine-tar');
  const merges = options.merge && !repository.bare && debian.name !== upstream.name;
  const usesPristineTar = wantsPristineTar && !repository.bare;
  const moving = [upstream.name, ...(merges ? [debian.name] : []), ...(usesPristineTar ? ['pristine-tar'] : [])];
  await checkAll([
    (): unknown => merges && !isNew && requireTip(repository, debian, 'debian-branch'),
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
  const { repository, effects } = context;
  const situation = readSituation(context);
  try {
    await checkAll([(): Promise<void> => requireNothingToLose(context, repository), (): Promise<unknown> => situation]);
    return await situation;
  } catch (refusal) {
    const found = await situation.catch(() => undefined);
    if (!found || !(refusal instanceof GbpError)) throw refusal;
    for (const { tag } of found.imported) if (await effects.resumeInterrupted(tag.name)) return { ...found, refusal };
    throw refusal;
  }
}
