import { explainChanges, GbpError, parseBoolean, throwProblems, type Repository } from '@gbp-ts/core';
import type { PqContext } from '../options.ts';
import { openQueue, resultOf } from '../queue/queue.ts';
import { startOf } from '../queue/start.ts';
import type { PqResult } from '../result.ts';
import { enterQueue } from './switch.ts';

/** Git would refuse too, but only after we have switched branches. */
async function requireNoEdits(repository: Repository): Promise<void> {
  const edited = (await repository.status()).filter(({ code }) => code !== '??');
  if (edited.length === 0 || parseBoolean((await repository.gitConfig()).get('rebase.autostash') ?? '')) return;
  const findings = await explainChanges(repository, edited, 'Commit or stash them.');
  throwProblems(findings.map(({ message, remedy }) => new GbpError('unclean-tree', message, remedy)));
}

export async function rebaseQueue(context: PqContext): Promise<PqResult> {
  const { repository, effects, options } = context;
  const { queue, onto, before } = await effects.transaction(async () => {
    const queue = await openQueue(context);
    const [start] = await Promise.all([startOf(repository, queue, options), requireNoEdits(repository)]);
    return { queue, onto: start, before: await enterQueue(context, queue) };
  });
  const failure = new GbpError(
    'pq-rebase-failed',
    'The rebase failed',
    'Mend what git reports, and run the command again.',
  );
  if ((await effects.integrate({ command: 'rebase', revision: onto, failure })) === 'done') {
    return resultOf(queue, (await repository.resolve(queue.ref)) ?? before);
  }
  throw new GbpError(
    'pq-rebase-stopped',
    'The rebase stopped',
    "Resolve the conflict, 'git add' the files and run 'git rebase --continue'. " +
      "'git rebase --skip' drops the patch, and 'git rebase --abort' goes back.",
  );
}
