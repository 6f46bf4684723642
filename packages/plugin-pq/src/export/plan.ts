import { GbpError, throwProblems } from '@gbp-ts/core';
import type { PqContext } from '../options.ts';
import { describeCommit, type QueueCommit } from '../queue/commits.ts';
import { represents } from '../queue/compare.ts';
import type { Queue } from '../queue/queue.ts';
import type { Patch } from '../series/patch.ts';
import type { Listing, Series } from '../series/series.ts';
import { formatPatches } from './diffs.ts';
import { createNamer, requestedPath } from './names.ts';
import { pairUp, type Listed, type Named } from './pairing.ts';

export interface Exported extends Listing, Named {
  readonly content: Buffer;
}

/** What `debian/patches` holds, and what it is to hold. */
export interface Plan {
  readonly series: Series;
  readonly before: readonly Listed[];
  readonly after: readonly Exported[];
}

function mergeRefused(commit: QueueCommit): GbpError {
  return new GbpError(
    'merge-on-patch-queue',
    `The commit ${describeCommit(commit)} is a merge, which no patch can express`,
    "Make the queue a straight line with 'gbp pq rebase', and export again.",
  );
}

function isWanted({ log }: PqContext, commit: QueueCommit, listed: ReadonlySet<string>): boolean {
  for (const warning of commit.commands.warnings) log.warn(`Commit ${describeCommit(commit)}: ${warning}`);
  if (commit.commands.ignore) log.info(`Ignoring the commit ${describeCommit(commit)}`);
  // An empty commit makes no new patch, but it may stand for an empty one.
  return !commit.commands.ignore && (commit.changes.size > 0 || listed.has(requestedPath(commit) ?? ''));
}

async function isUnchanged({ trees, files }: Queue, patch: Patch, commit: QueueCommit): Promise<boolean> {
  if (!(await represents(trees, patch, commit))) return false;
  // Import credits the maintainer with a patch that names nobody, so any other author is news.
  const maintainer = patch.header.author ? undefined : await files.maintainer();
  return !maintainer || maintainer.email === commit.author.email;
}

export async function planExport(context: PqContext, queue: Queue, commits: readonly QueueCommit[]): Promise<Plan> {
  const { options, log } = context;
  throwProblems(commits.filter(({ parents }) => parents.length > 1).map(mergeRefused));
  const series = await queue.files.series();
  const before = await Promise.all(
    series.entries.map(async (entry) => ({ entry, patch: await queue.files.patch(entry) })),
  );
  const listed = new Set(series.entries.map(({ path }) => path));
  const nameOf = createNamer(options, log);
  const named = commits
    .filter((commit) => isWanted(context, commit, listed))
    .map((commit) => ({ commit, path: nameOf(commit) }));
  const pairs = pairUp(named, before);

  const kept = await Promise.all(
    named.map(async (item) => {
      const patch = pairs.get(item)?.patch;
      const mayStay = patch && !(options.refresh && item.commit.changes.size > 0);
      return mayStay && (await isUnchanged(queue, patch, item.commit)) ? patch.content : undefined;
    }),
  );
  const changed = named
    .filter(({ commit }, index) => !kept[index] && commit.changes.size > 0)
    .map(({ commit }) => commit);
  const fresh = await formatPatches(context, changed, options.abbrev);
  const after = named.flatMap((item, index) => {
    const content = kept[index] ?? fresh.get(item.commit.id);
    return content ? [{ ...item, content, entry: pairs.get(item)?.entry, rewritten: !kept[index] }] : [];
  });
  return { series, before, after };
}
