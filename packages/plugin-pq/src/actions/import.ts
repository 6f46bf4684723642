import { checkAll, GbpError, requireCleanTree } from '@gbp-ts/core';
import type { PqContext } from '../options.ts';
import { isExported, replaceQueue } from '../queue/backup.ts';
import { buildQueue } from '../queue/build.ts';
import { checkOut, openQueue, resultOf, type Queue } from '../queue/queue.ts';
import type { PqResult } from '../result.ts';
import { seriesFile } from '../series/series.ts';

/**
 * Returns the queue's tip.
 * @param precondition It is checked while the commits are written.
 */
export async function importInto(context: PqContext, queue: Queue, precondition?: Promise<void>): Promise<string> {
  const building = buildQueue(context, queue, context.options);
  await checkAll([(): unknown => precondition, (): unknown => building]);
  const { start, tip, count } = await building;
  const exported = await isExported(context.repository, queue, start);
  await replaceQueue(context, queue, { to: tip, exported, reason: 'pq import' });
  await checkOut(context, queue, queue.branch, tip, queue.isCurrent);
  context.log.info(`Imported ${count} patch${count === 1 ? '' : 'es'} from ${seriesFile} on '${queue.branch}'`);
  return tip;
}

export function importQueue(context: PqContext): Promise<PqResult> {
  const { repository, options, effects } = context;
  return effects.transaction(async () => {
    const queue = await openQueue(context);
    if (queue.tip && !options.force) {
      throw new GbpError(
        'patch-queue-exists',
        queue.isCurrent ? `You are already on '${queue.branch}'` : `The branch '${queue.branch}' already exists`,
        "Use it with 'gbp pq switch' or 'gbp pq rebase', or make it anew with 'gbp pq import --force'.",
      );
    }
    const remedy = 'Commit or stash them, or pass --ignore-new.';
    const precondition = options['ignore-new'] ? undefined : requireCleanTree(repository, remedy);
    return resultOf(queue, await importInto(context, queue, precondition));
  });
}
