import type { PqContext } from '../options.ts';
import { checkOut, leaveQueue, openQueue, type Queue } from '../queue/queue.ts';
import { importInto } from './import.ts';

/** Imports the queue first, if there is none. */
export async function enterQueue(context: PqContext, queue: Queue): Promise<void> {
  if (queue.isCurrent) return;
  if (!queue.tip) return importInto(context, queue);
  context.log.info(`Switching to '${queue.branch}'`);
  await checkOut(context, queue, queue.branch, queue.tip);
}

export function switchQueue(context: PqContext): Promise<void> {
  return context.effects.transaction(async () => {
    const queue = await openQueue(context);
    await (queue.isCurrent ? leaveQueue(context, queue) : enterQueue(context, queue));
  });
}
