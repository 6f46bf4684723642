import { GbpError } from '@gbp-ts/core';
import type { EntryDraft } from '@gbp-ts/core/changelog';
import { differs, readChangelog, withTopEntry } from './changelog-file.ts';
import { arrangeEntries } from './entries/arrange.ts';
import { formatCommits } from './entries/commits.ts';
import type { DchEntry, ListedCommit } from './events.ts';
import { readCommits } from './history/commits.ts';
import { givenEntries, withoutListed } from './history/listed.ts';
import { nextRecord, readRecord, type RunRecord } from './history/record.ts';
import { findStart, type Start } from './history/start.ts';
import type { DchContext } from './options.ts';
import { composeEntry } from './section/compose.ts';
import { firstEntry } from './section/first.ts';
import { asksForOtherHeading } from './section/heading.ts';
import type { VersionRequest } from './settings/request.ts';
import { readSettings } from './settings/settings.ts';
import { splitSnapshot } from './snapshot/marks.ts';
import { takeSnapshot } from './snapshot/take.ts';
import { chooseStep } from './version/step.ts';
import { guessUpstreamVersion } from './version/upstream.ts';

/** All that a run will do, worked out before anything changes. */
export interface Plan {
  /** The top entry afterwards. */
  readonly top: EntryDraft;
  readonly since: string | undefined;
  readonly entries: readonly DchEntry[];
  /** Nothing if the file stays as it is. */
  readonly content?: Buffer;
  readonly record?: RunRecord;
  /** Whether the file will differ from HEAD's. */
  readonly uncommitted: boolean;
}

async function requireHead({ repository }: DchContext): Promise<string> {
  const head = await repository.resolveCommit('HEAD');
  if (head) return head;
  throw new GbpError('no-commits', 'This branch has no commits yet', 'Commit the sources and the packaging first.');
}

export async function makePlan(context: DchContext, request: VersionRequest | undefined): Promise<Plan> {
  const { options, log } = context;
  const [head, changelog] = await Promise.all([requireHead(context), readChangelog(context)]);
  const guess = guessUpstreamVersion(context, changelog);
  const readRange = async (): Promise<{ start: Start; commits: ListedCommit[] }> => {
    const start = await findStart(context, changelog, changelog.top?.version ?? (await guess));
    return { start, commits: await readCommits(context, head, start.exclude) };
  };
  const [{ start, commits }, upstream, settings] = await Promise.all([
    readRange(),
    guess,
    readSettings(context, changelog.top),
  ]);
  const before = changelog.top ?? (await firstEntry(context, request, upstream, settings));
  const record = readRecord(context, changelog);
  const unlisted = await withoutListed(context, await formatCommits(context, commits), { changelog, start, record });
  const pending = [...unlisted, ...givenEntries(context, changelog)];
  const step = chooseStep({
    top: before,
    request,
    upstream,
    settings,
    snapshot: options.snapshot,
    pending: pending.length,
    listed: commits.length - unlisted.length,
    repeated: request !== undefined && record?.request === request.flag,
  });

  if (pending.length === 0) log.info(`No changes since ${start.since ?? 'the first commit'}`);
  const hasWork = pending.length > 0 || step !== undefined || !changelog.top || options.snapshot;
  if (!hasWork && !asksForOtherHeading(context, before, settings)) {
    return { top: before, since: start.since, entries: [], uncommitted: changelog.uncommitted };
  }

  const { release } = splitSnapshot(step?.version ?? before.version);
  const entries = await arrangeEntries(context, { source: before.source, version: release, entries: pending });
  const composed = composeEntry(context, { before, second: changelog.second, step, entries, settings });
  const top = options.snapshot ? await takeSnapshot(context, composed, head, changelog, settings) : composed;
  const content = withTopEntry(changelog, top, step?.opens ? before : undefined);
  return {
    top,
    since: start.since,
    entries,
    content,
    record: nextRecord(record, { changelog, top, commits, request }),
    uncommitted: differs(content, changelog.committed?.content),
  };
}
