import { join } from 'node:path';
import { decodeText, formatTemplate, GbpError, readIfPresent, requireValidRef, type Context } from '@gbp-ts/core';
import { changelogEntries } from '@gbp-ts/core/changelog';
import { versionToTag } from '@gbp-ts/core/version';
import { requireProgramOf } from '../builders/shell-command.ts';
import { gather } from '../checks/gather.ts';
import type { TagEvent } from '../events.ts';
import type { TagOptions } from '../options/tag.ts';
import { Records } from '../records.ts';
import { changelogPath, packageEvent, readThroughLinks } from '../source.ts';
import type { Subject } from '../subject.ts';
import { flag } from '../wording.ts';
import { checkTagger } from './signing-key.ts';

type TagContext = Context<TagOptions>;

export interface TagPlan {
  readonly event: TagEvent;
  readonly message: string;
  /** The id that the tag has now. */
  readonly previous: string | undefined;
  /** An earlier run made this very tag, and did not finish. */
  readonly resumed: boolean;
}

/** The ids of the tags whose run was killed, or failed in its posttag hook. */
export const unfinishedTags = (context: Context<unknown>): Records<string> => new Records(context, 'tags');

function releaseIn(changelog: Buffer): string {
  const { source, version, distribution } = changelogEntries(changelog).next().value ?? {};
  return [source, version, distribution].join(' ');
}

/** Edits that leave name, version and distribution alone do not make the tag wrong. */
async function requireCommittedChangelog(
  { repository, log }: TagContext,
  subject: Subject,
  commit: string,
): Promise<void> {
  const committed = await readThroughLinks(repository, commit, changelogPath);
  const exported = subject.exported && (await readThroughLinks(repository, subject.exported, changelogPath));
  const others = [exported, readIfPresent(join(repository.root, changelogPath))];
  const edited = others.flatMap((other) =>
    other && decodeText(other) !== decodeText(committed ?? Buffer.alloc(0)) ? [other] : [],
  );
  if (committed && edited.every((other) => releaseIn(other) === releaseIn(committed))) {
    if (edited.length > 0) log.warn(`The tag will lack your uncommitted edits to ${changelogPath}`);
    return;
  }
  throw new GbpError(
    'changelog-uncommitted',
    `${changelogPath} has changes that the commit to tag, ${commit.slice(0, 7)}, lacks`,
    'Commit them on the Debian branch first, so that the tag holds the release that it names.',
  );
}

async function commitToTag({ repository }: TagContext, subject: Subject, branch: string | undefined): Promise<string> {
  const base = subject.isCurrent ? /^patch-queue\/(.+)/.exec(branch ?? '')?.[1] : undefined;
  const commit =
    subject.commit && base ? await repository.mergeBase(subject.commit, `refs/heads/${base}`) : subject.commit;
  if (commit) return commit;
  throw new GbpError(
    'nothing-to-tag',
    base ? `The patch queue is based on no branch '${base}'` : `There is no commit to tag for '${subject.label}'`,
    'Build a commit of the Debian branch.',
  );
}

async function claimName(
  context: TagContext,
  tag: string,
  commit: string,
): Promise<Pick<TagPlan, 'previous' | 'resumed'>> {
  const { repository, options } = context;
  requireValidRef(`refs/tags/${tag}`);
  const previous = await repository.resolve(`refs/tags/${tag}`);
  if (!previous || options.retag) return { previous, resumed: false };
  const resumed =
    unfinishedTags(context).read(tag) === previous && (await repository.resolveCommit(previous)) === commit;
  if (resumed) return { previous, resumed };
  throw new GbpError(
    'tag-exists',
    `The tag '${tag}' already exists`,
    `Add a changelog entry for a new version, or pass ${flag(context, 'retag')} to replace the tag.`,
  );
}

/** Works out the tag. It changes nothing, and throws all that stands in the way. */
export async function planTag(context: TagContext, subject: Subject): Promise<TagPlan> {
  const { options, repository } = context;
  const { source } = subject;
  const tag = versionToTag(options['debian-tag'], source.version);
  const message = formatTemplate(options['debian-tag-msg'], { pkg: source.name, version: source.version });
  const branch = await repository.currentBranch();
  const commit = await commitToTag(context, subject, branch);
  const [claim] = await gather(
    claimName(context, tag, commit),
    subject.isCurrent && requireCommittedChangelog(context, subject, commit),
    checkTagger(context),
    context.hasListeners('buildpackage:posttag') && requireProgramOf(context, options.posttag),
  );
  return { event: { ...packageEvent(source), tag, commit, branch }, message, ...claim };
}
