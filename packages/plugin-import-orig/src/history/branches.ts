import { GbpError, requireValidRef, type Ref, type RefUpdate, type Repository } from '@gbp-ts/core';

export interface Branch {
  /** The short name. */
  readonly name: string;
  /** The local branch's commit, if there is a local branch. */
  readonly local: string | undefined;
  /** A remote's branch of the same name; origin's if there are several. */
  readonly remote: Ref | undefined;
  /** What a new commit builds on: the local branch, else the remote's. */
  readonly tip: string | undefined;
}

/** @param refs Those of `refs/heads` and `refs/remotes` at least. */
export function findBranch(refs: readonly Ref[], name: string): Branch {
  requireValidRef(`refs/heads/${name}`);
  const local = refs.find((ref) => ref.name === `refs/heads/${name}`)?.id;
  const remotes = refs.filter((ref) => /^refs\/remotes\/[^/]+\/(.+)/.exec(ref.name)?.[1] === name);
  const remote = remotes.find((ref) => ref.name.startsWith('refs/remotes/origin/')) ?? remotes[0];
  return { name, local, remote, tip: local ?? remote?.id };
}

export function moveBranch({ name, local }: Branch, to: string): RefUpdate {
  return { ref: `refs/heads/${name}`, from: local, to };
}

/** Moving such a branch would leave that worktree with the change staged in reverse. */
export async function requireNotCheckedOutElsewhere(repository: Repository, branch: string): Promise<void> {
  const worktree = await repository.otherWorktreeOf(branch);
  if (!worktree) return;
  throw new GbpError(
    'branch-in-other-worktree',
    `The branch '${branch}' is checked out in the worktree ${worktree}`,
    'Run the command there, or switch that worktree to another branch.',
  );
}

export function requireTip({ name, tip }: Branch, option: string): string {
  if (tip) return tip;
  throw new GbpError('no-such-branch', `There is no branch '${name}'`, `Create it, or name yours with --${option}.`);
}
