import { GbpError, requireValidRef, type Ref, type RefUpdate } from '@gbp-ts/core';

export interface Branch {
  /** The short name. */
  readonly name: string;
  /** The local branch's commit, if there is a local branch. */
  readonly local: string | undefined;
  /** A remote's branch of the same name; origin's if they differ. */
  readonly remote: Ref | undefined;
  /** What a new commit builds on: the local branch, else the remote's. */
  readonly tip: string | undefined;
}

/** @param refs Those of `refs/heads` and `refs/remotes` at least. */
export function findBranch(refs: readonly Ref[], name: string): Branch {
  requireValidRef(`refs/heads/${name}`);
  const local = refs.find((ref) => ref.name === `refs/heads/${name}`)?.id;
  const remotes = refs.filter((ref) => /^refs\/remotes\/[^/]+\/(.+)/.exec(ref.name)?.[1] === name);
  const agree = remotes.every(({ id }) => id === remotes[0]?.id);
  const remote = remotes.find((ref) => ref.name.startsWith('refs/remotes/origin/')) ?? (agree ? remotes[0] : undefined);
  if (local || remote || agree) return { name, local, remote, tip: local ?? remote?.id };
  throw new GbpError(
    'branch-ambiguous',
    `There is no local branch '${name}', and these differ: ${remotes.map((ref) => ref.name).join(', ')}`,
    `Choose one: git branch --track ${name} REMOTE/${name}`,
  );
}

export function moveBranch({ name, local }: Branch, to: string): RefUpdate {
  return { ref: `refs/heads/${name}`, from: local, to };
}

export function requireTip({ name, tip }: Branch, option: string): string {
  if (tip) return tip;
  throw new GbpError('no-such-branch', `There is no branch '${name}'`, `Create it, or name yours with --${option}.`);
}
