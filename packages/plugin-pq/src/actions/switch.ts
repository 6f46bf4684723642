import type { PqContext } from '../options.ts';
import { checkOut, leaveQueue, openQueue, resultOf, type Queue } from '../queue/queue.ts';
import type { PqResult } from '../result.ts';
import { importInto } from './import.ts';

/** Imports the queue first, if there is none. Returns its tip. */
export async function enterQueue(context: PqContext, queue: Queue): Promise<string | undefined> {
  if (queue.isCurrent) return queue.tip;
  if (!queue.tip) return importInto(context, queue);
  context.log.info(`Switching to '${queue.branch}'`);
  await checkOut(context, queue, queue.branch, queue.tip);
  return queue.tip;
}

export function switchQueue(context: PqContext): Promise<PqResult> {
  return context.effects.transaction(async () => {
    const queue = await openQueue(context);
    if (!queue.isCurrent) return resultOf(queue, await enterQueue(context, queue));
    await leaveQueue(context, queue);
    return resultOf(queue, queue.tip);
  });
}
