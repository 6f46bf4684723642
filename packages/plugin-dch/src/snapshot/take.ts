import type { EntryDraft } from '@gbp-ts/core/changelog';
import type { ChangelogState } from '../changelog-file.ts';
import { requireWholeHistory } from '../history/shallow.ts';
import { lastReleaseTag } from '../history/tags.ts';
import type { DchContext } from '../options.ts';
import type { Clock } from '../settings/clock.ts';
import { splitSnapshot, withBanner, withoutBanner } from './marks.ts';
import { evaluateSnapshotNumber } from './number.ts';

/** Merges count too, and no filter applies, so that every new commit raises the count. */
async function countCommits(context: DchContext, head: string, changelog: ChangelogState): Promise<number> {
  const tag = await lastReleaseTag(context, changelog.bytes);
  const commits = await context.repository.log({ include: [head], exclude: tag ? [tag.commit] : [] });
  await requireWholeHistory(context, commits);
  return commits.length;
}

/** The entry with a snapshot's version and banner. */
export async function takeSnapshot(
  context: DchContext,
  entry: EntryDraft,
  head: string,
  changelog: ChangelogState,
  clock: Clock,
): Promise<EntryDraft> {
  const expression = context.options['snapshot-number'];
  const { release, number: snapshot = 0 } = splitSnapshot(entry.version);
  const commits = /\bcommits\b/.test(expression) ? await countCommits(context, head, changelog) : 0;
  const numbers = { snapshot, commits, timestamp: clock.seconds };
  const number = await evaluateSnapshotNumber(context, expression, numbers, { release, commit: head });
  const version = `${release}~${number}.gbp${head.slice(0, 6)}`;
  context.log.info(`Snapshot ${number} of ${head.slice(0, 7)} is ${version}`);
  const [first = '', ...rest] = withoutBanner(entry.changes);
  return { ...entry, version, changes: withBanner([first.trimEnd(), ...rest], head) };
}
