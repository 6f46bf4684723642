import { GbpError, listSome, parseBoolean, type Repository } from '@gbp-ts/core';
import type { PqContext } from '../options.ts';
import { openQueue } from '../queue/queue.ts';
import { startOf } from '../queue/start.ts';
import { enterQueue } from './switch.ts';

/** Git would refuse too, but only after we have switched branches. */
async function requireNoEdits(repository: Repository): Promise<void> {
  const edited = (await repository.status()).filter(({ code }) => code !== '??').map(({ path }) => path);
  if (edited.length === 0 || parseBoolean((await repository.gitConfig()).get('rebase.autostash') ?? '')) return;
  throw new GbpError('unclean-tree', `There are uncommitted changes in ${listSome(edited)}`, 'Commit or stash them.');
}

/** Takes back a rebase that stopped for another reason than a patch, so that the same command can start it again. */
async function abandonRebase(repository: Repository): Promise<GbpError> {
  const { exitCode } = await repository.git(['rebase', '--abort'], { check: false });
  // Git cannot abort what it has only half begun, but then it has not left the branch either.
  if (exitCode !== 0 && (await repository.currentBranch()))
    await repository.git(['rebase', '--quit'], { check: false });
  return new GbpError('pq-rebase-failed', 'The rebase failed', 'Mend what git reports, and run the command again.');
}

export async function rebaseQueue(context: PqContext): Promise<void> {
  const { repository, effects, options } = context;
  const onto = await effects.transaction(async () => {
    const queue = await openQueue(context);
    const [start] = await Promise.all([startOf(repository, queue, options), requireNoEdits(repository)]);
    await enterQueue(context, queue);
    return start;
  });
  // Outside the transaction: after a conflict, the unfinished rebase is the user's to go on with.
  const settings = ['rebase.autoSquash=false', 'rebase.updateRefs=false', 'rebase.rebaseMerges=false'];
  const args = [...settings.flatMap((setting) => ['-c', setting]), 'rebase', onto];
  const { exitCode } = await effects.run('git', args, { cwd: repository.root, live: true, check: false });
  if (exitCode === 0) return;
  if (exitCode !== 1 || !(await repository.resolve('REBASE_HEAD'))) throw await abandonRebase(repository);
  throw new GbpError(
    'pq-rebase-stopped',
    'The rebase stopped',
    "Resolve the conflict, 'git add' the files and run 'git rebase --continue'. " +
      "'git rebase --skip' drops the patch, and 'git rebase --abort' goes back.",
  );
}
