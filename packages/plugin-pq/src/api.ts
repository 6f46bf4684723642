import { requireNotCheckedOutElsewhere, type Context } from '@gbp-ts/core';
import type { Carried, CarryRequest } from './carry/types.ts';
import { options } from './options.ts';
import { isExported, missingFromSeries, replaceQueue } from './queue/backup.ts';
import { buildQueue, type BuildOptions } from './queue/build.ts';
import { describeCommit, readCommits } from './queue/commits.ts';
import { openQueue } from './queue/queue.ts';
import { startOf } from './queue/start.ts';
import { CommittedFiles } from './series/committed.ts';

export type * from './carry/types.ts';

function configuredOptions({ config }: Pick<Context, 'config'>): BuildOptions {
  const setting = (name: keyof BuildOptions): string => config.get('pq', name)?.value ?? String(options[name].default);
  return {
    'pq-from': setting('pq-from').toUpperCase() === 'TAG' ? 'TAG' : 'DEBIAN',
    'upstream-tag': setting('upstream-tag'),
    'time-machine': Number(setting('time-machine')) || 1,
  };
}

/**
 * Makes a branch's patch queue anew from its `debian/patches`, with the settings of `[pq]`, and stays on the current
 * branch. Commits that were not exported keep a backup ref.
 * @param earlier A commit whose patches count as exported, for a caller that has just changed them.
 */
export function rebuildPatchQueue(
  context: Pick<Context, 'repository' | 'effects' | 'config' | 'log' | 'env'>,
  branch: string,
  earlier?: string,
): Promise<void> {
  const { repository, effects, log } = context;
  return effects.transaction(async () => {
    const queue = await openQueue(context, branch);
    await requireNotCheckedOutElsewhere(repository, queue.branch);
    const { start, tip } = await buildQueue(context, queue, configuredOptions(context));
    const files = earlier ? new CommittedFiles(repository, queue.trees, earlier) : queue.files;
    const exported = await isExported(repository, { ...queue, files }, start);
    await replaceQueue(context, queue, { to: tip, exported, reason: 'pq import' });
    if (queue.isCurrent) await effects.updateWorkTree(queue.head, tip);
    log.info(`Rebuilt '${queue.branch}'`);
  });
}

/** The commits on a branch's patch queue that never reached `debian/patches`, each as its id and subject. */
export async function unexportedCommits(
  context: Pick<Context, 'repository' | 'config' | 'env'>,
  branch: string,
): Promise<string[]> {
  const { repository } = context;
  if (!(await repository.resolve(`refs/heads/patch-queue/${branch}`))) return [];
  const queue = await openQueue(context, branch);
  const start = await startOf(repository, queue, configuredOptions(context));
  const missing = await missingFromSeries(queue, await readCommits(repository, [queue.ref], start));
  // A queue that was left behind holds the patches as they were then.
  const origin = missing.length > 0 && (await repository.mergeBase(queue.ref, queue.baseCommit));
  const files = origin ? new CommittedFiles(repository, queue.trees, origin) : queue.files;
  const unknown = await missingFromSeries({ ...queue, files }, missing);
  return unknown.filter(({ commands, changes }) => !commands.ignore && changes.size > 0).map(describeCommit);
}

/** Works out what becomes of each patch on new sources. Nothing changes until the result's `write` is called. */
export async function carryPatches(
  context: Pick<Context, 'repository' | 'effects' | 'env'>,
  request: CarryRequest,
): Promise<Carried> {
  return (await import('./carry/series.ts')).carrySeries(context, request);
}
