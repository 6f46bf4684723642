import { trackingRef, type LocalBranch } from '../branches.ts';
import type { PullContext } from '../options.ts';

export type Decision = { readonly branch: LocalBranch } & (
  | { readonly action: 'none' }
  | { readonly action: 'skip'; readonly reason: string }
  | { readonly action: 'forward' | 'reset' | 'merge'; readonly ref: string; readonly to: string }
);

/** @param remote The one that the user named, if any. */
export async function decide(context: PullContext, branch: LocalBranch, remote: string | undefined): Promise<Decision> {
  const { repository, options } = context;
  const skip = (reason: string): Decision => ({ branch, action: 'skip', reason });
  const ref = remote === undefined ? branch.upstream?.ref : trackingRef(remote, branch.name);
  if (!ref) return skip("it tracks no remote branch; set one with 'git branch --set-upstream-to'");
  const to = await repository.resolve(ref);
  if (!to) return skip(`there is no ${ref}`);
  const base = to === branch.id ? to : await repository.mergeBase(branch.id, to);
  if (base === to) return { branch, action: 'none' };

  const worktree = await repository.otherWorktreeOf(branch.name);
  if (worktree) return skip(`it is checked out in ${worktree}; pull there`);
  if (base === branch.id) return { branch, action: 'forward', ref, to };
  if (!options.force) return skip(`it has diverged from ${ref}; merge or rebase it, or pass --force`);
  const isCheckedOut = !repository.bare && branch.name === (await repository.currentBranch());
  return { branch, action: isCheckedOut ? 'merge' : 'reset', ref, to };
}
