import { backupRef, type Context, type RefUpdate, type Repository } from '@gbp-ts/core';
import { readCommits, type QueueCommit } from './commits.ts';
import { represents } from './compare.ts';
import type { Queue } from './queue.ts';

/** Whether `debian/patches` holds all that the queue's commits do. */
export async function isExported(repository: Repository, queue: Queue, start: string): Promise<boolean> {
  return !queue.tip || (await missingFromSeries(queue, await readCommits(repository, [queue.tip], start))).length === 0;
}

/** The commits that no patch of the series stands for. */
export async function missingFromSeries(
  queue: Pick<Queue, 'trees' | 'files'>,
  commits: readonly QueueCommit[],
): Promise<QueueCommit[]> {
  const { entries } = await queue.files.series();
  const patches = (await Promise.all(entries.map((entry) => queue.files.patch(entry)))).filter((patch) => !!patch);
  const bySubject = new Map(patches.map((patch) => [patch.header.subject, patch]));
  const verdicts = commits.map(async (commit, index) => {
    for (const patch of new Set([patches[index], bySubject.get(commit.subject)])) {
      if (patch && (await represents(queue.trees, patch, commit))) return commit.parents.length === 1;
    }
    return false;
  });
  const represented = await Promise.all(verdicts);
  return commits.filter((_, index) => !represented[index]);
}

interface Replacement {
  /** Nothing deletes the queue. */
  readonly to: string | undefined;
  /** With `false`, the old queue stays reachable through a backup ref. */
  readonly exported: boolean;
  readonly reason: string;
}

export async function replaceQueue(
  { repository, effects, log }: Pick<Context, 'repository' | 'effects' | 'log'>,
  { ref, tip, branch }: Queue,
  { to, exported, reason }: Replacement,
): Promise<void> {
  const backup = tip && !exported ? backupRef(branch, tip) : undefined;
  const updates: RefUpdate[] = [{ ref, from: tip, to }];
  if (backup) updates.push({ ref: backup, from: await repository.resolve(backup), to: tip });
  await effects.updateRefs(updates, reason);
  if (backup) log.warn(`'${branch}' had commits that are not in debian/patches. A backup is at ${backup}`);
}
