import { join } from 'node:path';
import { GbpError } from '../../errors.ts';
import { readIfPresent } from '../../files.ts';
import type { Repository } from '../../repository/types.ts';
import { unfinishedCommand, usesReftable } from '../../repository/unfinished.ts';
import { isInUse } from '../git-traces.ts';
import { hasConflict, reflogAction } from '../integrate.ts';
import type { IntegrationStep } from '../steps.ts';
import { removeTree } from '../scratch.ts';
import type { Undoing } from './rescue.ts';
import { settleCheckout } from './tree.ts';

/** The ones that say that a command is under way go last. */
const stateFiles =
  'AUTO_MERGE MERGE_AUTOSTASH MERGE_MODE MERGE_MSG MERGE_RR REBASE_HEAD CHERRY_PICK_HEAD MERGE_HEAD rebase-merge';

const readState = ({ gitDir }: Repository, name: string): string =>
  readIfPresent(join(gitDir, name))?.toString().trim() ?? '';

/** Whether what is under way is still git's half-done work for us, with nothing of the user's in it. */
async function isHalfDone(repository: Repository, step: IntegrationStep): Promise<boolean> {
  const { command, branch, head, target } = step;
  // Only a merge touches files before it says that it has begun.
  const underWay = unfinishedCommand(repository) ?? (command === 'merge' ? command : undefined);
  const aim = readState(repository, command === 'merge' ? 'MERGE_HEAD' : 'rebase-merge/onto');
  if (underWay !== command || (aim && aim !== target) || (await hasConflict(repository))) return false;
  if ((await repository.currentBranch()) === branch && (await repository.resolve('HEAD')) === head) return true;
  const { text } = await repository.git(['log', '--walk-reflogs', '-1', '--format=%gs', 'HEAD', '--']);
  return text.startsWith(reflogAction(command));
}

/** Git before 2.38 cannot tell, and then `theirs` is the best guess. */
async function mergedTree(repository: Repository, ours: string, theirs: string): Promise<string> {
  const args = ['merge-tree', '--write-tree', '--allow-unrelated-histories', ours, theirs];
  return /^\w+/.exec((await repository.git(args, { check: false })).text)?.[0] ?? theirs;
}

/** The tree that git was checking out, or had checked out and not yet committed. */
async function treeInFlight(repository: Repository, { command, target }: IntegrationStep): Promise<string> {
  if (command === 'merge') return mergedTree(repository, 'HEAD', target);
  if (!readState(repository, 'rebase-merge/onto')) return 'HEAD';
  const picked = [...readState(repository, 'rebase-merge/done').matchAll(/^pick (\w+) /gm)].at(-1)?.[1];
  if (await repository.currentBranch()) return picked ?? target;
  if (!picked) return 'HEAD';
  // With the commit's parent as their only common one, a merge is a cherry-pick.
  const parent = await repository.resolve(`${picked}^`);
  const identity = ['-c', 'user.name=gbp', '-c', 'user.email=gbp'];
  const args = [...identity, 'commit-tree', '-m', 'undo', ...(parent ? ['-p', parent] : []), 'HEAD^{tree}'];
  return mergedTree(repository, (await repository.git(args)).text, picked);
}

async function restoreStash(repository: Repository, stash: string, { log }: Undoing): Promise<void> {
  if ((await repository.git(['stash', 'apply', '--quiet', stash], { check: false })).exitCode === 0) return;
  await repository.git(['stash', 'store', '--message=autostash', stash]);
  log.warn("Git had put your uncommitted changes aside. If any is missing, 'git stash pop' brings it back");
}

/**
 * Unlike git's `--abort`, it copes with half-written state, and keeps files that were edited since. The branch moves
 * in one step at the very end, so it is right wherever it is.
 */
export async function undoIntegration(repository: Repository, step: IntegrationStep, undoing: Undoing): Promise<void> {
  const { command, branch, head, time } = step;
  if (undoing.afterKill && isInUse(repository)) {
    throw new GbpError(
      'git-still-running',
      `An interrupted run began a 'git ${command}', and a git is still at work in this repository`,
      'Wait until it ends, and run the command again.',
    );
  }
  if (!(await isHalfDone(repository, step))) return;
  const ref = `refs/heads/${branch}`;
  const stash = readState(repository, command === 'merge' ? 'MERGE_AUTOSTASH' : 'rebase-merge/autostash');
  if ((await repository.resolve(ref)) === head) {
    const reached = (await repository.resolve('HEAD')) ?? head;
    const spared = stash ? [] : step.edited;
    const inFlight = await treeInFlight(repository, step);
    await settleCheckout(repository, { other: inFlight, wanted: reached, time, spared }, undoing);
    await settleCheckout(repository, { other: reached, wanted: head, time }, undoing);
  }
  if (!(await repository.currentBranch())) await repository.git(['symbolic-ref', 'HEAD', ref]);
  if (stash) await restoreStash(repository, stash, undoing);
  // Under reftable, some of these are refs.
  if (usesReftable(repository))
    for (const name of ['AUTO_MERGE', 'REBASE_HEAD', 'CHERRY_PICK_HEAD'])
      await repository.git(['update-ref', '--no-deref', '-d', name], { check: false });
  for (const name of stateFiles.split(' ')) removeTree(join(repository.gitDir, name));
}
