import { GbpError, hasRemote } from '@gbp-ts/core';
import { compareVersions } from '@gbp-ts/core/version';
import { changelogPath, type ChangelogState } from '../changelog-file.ts';
import type { DchContext } from '../options.ts';
import { bannerCommit, isOpen } from '../snapshot/marks.ts';
import { reportShallow, requireWholeHistory } from './shallow.ts';
import { lastReleaseTag, taggedCommit } from './tags.ts';

/** Where the changelog's knowledge of the history ends. */
export interface Start {
  /** Nothing means the first commit. */
  readonly since: string | undefined;
  /** The commits whose history is not listed. */
  readonly exclude: readonly string[];
  /** The top entry may already list some of the commits after it. */
  readonly overlaps?: boolean;
}

const at = (since: string | undefined): Start => ({ since, exclude: since ? [since] : [] });

async function givenStart(context: DchContext, revision: string): Promise<Start | undefined> {
  const { repository } = context;
  const id = await repository.resolve(revision);
  const commit = id && (await repository.resolveCommit(id));
  if (commit) return at(commit);
  if (repository.isShallow()) {
    reportShallow(context, `'${revision}'`);
    return undefined;
  }
  throw new GbpError(
    'unknown-revision',
    `--since: there is no commit '${revision}'`,
    `Name a commit, branch or tag.${(await hasRemote(repository)) ? " 'git fetch --tags' brings missing tags." : ''}`,
  );
}

async function lastTouched(context: DchContext, { top, committed }: ChangelogState): Promise<Start> {
  const { repository, log } = context;
  const touching = await repository.log({ include: ['HEAD'], paths: [changelogPath], limit: 1 });
  await requireWholeHistory(context, touching);
  const start = at(touching[0]?.id);
  if (start.since) log.info(`The last change to the changelog is ${start.since}`);
  // An uncommitted entry hides the released one below it, whose tag may be on a later commit.
  const below = committed?.top?.version;
  const tag = top && below && compareVersions(top.version, below) > 0 && (await taggedCommit(context, below));
  return tag ? { ...start, exclude: [...start.exclude, tag] } : start;
}

async function bannerStart(context: DchContext, changelog: ChangelogState, banner: string): Promise<Start> {
  const { repository, log } = context;
  const commit = await repository.resolveCommit(banner);
  if (commit) return at(commit);
  if (repository.isShallow()) reportShallow(context, `the commit ${banner.slice(0, 7)} of the snapshot banner`);
  const tag = await lastReleaseTag(context, changelog.bytes);
  log.warn(
    `The snapshot banner names the commit ${banner.slice(0, 7)}, which is gone, as after a squash or rebase. ` +
      `Falling back to ${tag ? `the last tag, '${tag.name}'` : 'the last change to the changelog'}.`,
  );
  return { ...(tag ? at(tag.commit) : await lastTouched(context, changelog)), overlaps: true };
}

async function guessStart(context: DchContext, changelog: ChangelogState, version: string | undefined): Promise<Start> {
  const { top } = changelog;
  const banner = top && isOpen(top) ? bannerCommit(top.changes) : undefined;
  if (banner) return bannerStart(context, changelog, banner);
  const tagged = version && (await taggedCommit(context, version));
  if (!tagged) return lastTouched(context, changelog);
  context.log.info(`The top entry's tag is on ${tagged}`);
  return at(tagged);
}

/** @param version The top entry's, or what a first changelog's will be. */
export async function findStart(
  context: DchContext,
  changelog: ChangelogState,
  version: string | undefined,
): Promise<Start> {
  const given = context.options.since && (await givenStart(context, context.options.since));
  if (given) return given;
  const start = await guessStart(context, changelog, version);
  context.log.info(start.since ? `Listing the commits after '${start.since}'` : 'Listing the whole history');
  return start;
}
