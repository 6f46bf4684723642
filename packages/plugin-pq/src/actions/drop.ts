import { GbpError, requireNotCheckedOutElsewhere } from '@gbp-ts/core';
import type { PqContext } from '../options.ts';
import { isExported, replaceQueue } from '../queue/backup.ts';
import { leaveQueue, openQueue, resultOf, type Queue } from '../queue/queue.ts';
import { startOf } from '../queue/start.ts';
import type { PqResult } from '../result.ts';

/** The queue must not be checked out any more. */
export async function deleteQueue(context: PqContext, queue: Queue, exported: boolean): Promise<void> {
  await requireNotCheckedOutElsewhere(context.repository, queue.branch);
  await replaceQueue(context, queue, { to: undefined, exported, reason: 'pq drop' });
  context.log.info(`Dropped the branch '${queue.branch}'`);
}

export function dropQueue(context: PqContext): Promise<PqResult> {
  const { repository, options, effects, log } = context;
  return effects.transaction(async () => {
    const queue = await openQueue(context);
    if (!queue.tip) {
      log.info(`There is no branch '${queue.branch}' to drop`);
      return resultOf(queue, undefined);
    }
    const exported = await startOf(repository, queue, options)
      .then((start) => isExported(repository, queue, start))
      .catch((error: unknown) => {
        // A missing tag or a broken series is no reason to keep the queue, only to keep a backup.
        if (error instanceof GbpError) return false;
        throw error;
      });
    await leaveQueue(context, queue);
    await deleteQueue(context, queue, exported);
    return resultOf(queue, undefined);
  });
}
