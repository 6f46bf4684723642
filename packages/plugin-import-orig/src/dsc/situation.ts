import {
  adviseOnMissingBranch,
  checkAll,
  debianBranch,
  GbpError,
  requireCleanTree,
  requireNotCheckedOutElsewhere,
  requireValidRef,
  type Ref,
} from '@gbp-ts/core';
import { versionToTag } from '@gbp-ts/core/version';
import { findBranch, isNameTaken, type Branch } from '../history/branches.ts';
import { upstreamTagName } from '../history/tag.ts';
import type { DscContext } from './options.ts';
import type { SourcePackage } from './source-package.ts';

/** What the repository has of a package before its import. */
export interface Situation {
  /** Nothing before the first commit. */
  readonly head: string | undefined;
  readonly refs: readonly Ref[];
  readonly debian: Branch;
  readonly upstream: Branch;
  /** The short name. */
  readonly debianTag: string;
  readonly existingDebianTag: Ref | undefined;
  /** The commit of the upstream tag, if there is one. */
  readonly upstreamCommit: string | undefined;
  readonly storesTarballs: boolean;
}

export async function survey(
  context: DscContext,
  { version, upstreamVersion, packaging }: SourcePackage,
): Promise<Situation> {
  const { repository, options } = context;
  const debianTag = versionToTag(options['debian-tag'], version);
  requireValidRef(`refs/tags/${debianTag}`);
  const [refs, head, debianName, upstreamCommit] = await Promise.all([
    repository.refs(),
    repository.resolve('HEAD'),
    debianBranch(context),
    packaging && repository.resolveCommit(`refs/tags/${upstreamTagName(context, upstreamVersion)}`),
  ]);
  if (repository.bare && options['pristine-tar']) context.log.info('Bare repository: no pristine-tar');
  return {
    head,
    refs,
    // The name of an unborn branch is only git's default.
    debian: findBranch(refs, head ? debianName : options['debian-branch']),
    upstream: findBranch(refs, options['upstream-branch']),
    debianTag,
    existingDebianTag: refs.find(({ name }) => name === `refs/tags/${debianTag}`),
    upstreamCommit,
    storesTarballs: options['pristine-tar'] && !repository.bare && packaging !== undefined && !upstreamCommit,
  };
}

async function requireBranch(
  { options, repository }: DscContext,
  { name, tip }: Branch,
  option: string,
): Promise<void> {
  if (tip) return;
  const isBlocked = isNameTaken(await repository.refs('refs/heads'), name);
  if (options['create-missing-branches'] && !isBlocked) return;
  const { remedy } = await adviseOnMissingBranch(repository, { name, option });
  throw new GbpError(
    'dsc-branch-missing',
    `The branch '${name}' does not exist`,
    isBlocked ? remedy : `${remedy}\nTo start it, pass --create-missing-branches.`,
  );
}

/** Before the first commit, untracked files may stay, such as the package itself. The checkout overwrites none. */
async function requireNoWork({ repository }: DscContext, { head }: Situation): Promise<void> {
  if (repository.bare || (!head && (await repository.status()).every(({ code }) => code === '??'))) return;
  await requireCleanTree(repository);
}

export function preflight(context: DscContext, situation: Situation, { packaging }: SourcePackage): Promise<void> {
  const { head, debian, upstream, upstreamCommit, storesTarballs } = situation;
  const movesUpstream = packaging && !upstreamCommit;
  const moving = [debian.name, ...(movesUpstream ? [upstream.name] : []), ...(storesTarballs ? ['pristine-tar'] : [])];
  return checkAll([
    (): Promise<void> => requireNoWork(context, situation),
    (): unknown => head && requireBranch(context, debian, 'debian-branch'),
    (): unknown => head && movesUpstream && requireBranch(context, upstream, 'upstream-branch'),
    ...moving.map((name) => (): Promise<void> => requireNotCheckedOutElsewhere(context.repository, name)),
  ]);
}
