import { requireNotCheckedOutElsewhere, type Context } from '@gbp-ts/core';
import { options } from './options.ts';
import { isExported, replaceQueue } from './queue/backup.ts';
import { buildQueue, type BuildOptions } from './queue/build.ts';
import { openQueue } from './queue/queue.ts';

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
 */
export function rebuildPatchQueue(
  context: Pick<Context, 'repository' | 'effects' | 'config' | 'log' | 'env'>,
  branch: string,
): Promise<void> {
  const { repository, effects, log } = context;
  return effects.transaction(async () => {
    const queue = await openQueue(context, branch);
    await requireNotCheckedOutElsewhere(repository, queue.branch);
    const { start, tip } = await buildQueue(context, queue, configuredOptions(context));
    const exported = await isExported(repository, queue, start);
    await replaceQueue(context, queue, { to: tip, exported, reason: 'pq import' });
    if (queue.isCurrent) await effects.updateWorkTree(queue.head, tip);
    log.info(`Rebuilt '${queue.branch}'`);
  });
}
