import {
  adviseOnMissingBranch,
  GbpError,
  requireValidRef,
  type Context,
  type Ref,
  type RefUpdate,
  type Repository,
} from '@gbp-ts/core';
import type { ImportedBranch } from '../results.ts';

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

/** @param option The one that names this branch. */
export async function requireTip(repository: Repository, { name, tip }: Branch, option: string): Promise<string> {
  if (tip) return tip;
  const { remedy } = await adviseOnMissingBranch(repository, { name, option });
  throw new GbpError('no-such-branch', `There is no branch '${name}'`, remedy);
}

/** Whether a branch here or on a remote, such as `upstream/latest` for `upstream`, keeps git from having this one. */
export function isNameTaken(refs: readonly Ref[], name: string): boolean {
  return refs.some((ref) => {
    const other = /^refs\/(?:heads|remotes\/[^/]+)\/(.+)/.exec(ref.name)?.[1];
    return other !== undefined && (other.startsWith(`${name}/`) || name.startsWith(`${other}/`));
  });
}

/** For a command's result. */
export async function describeMove(repository: Repository, branch: Branch, commit: string): Promise<ImportedBranch> {
  return { name: branch.name, before: branch.tip, commit, tree: await treeOf(repository, commit) };
}

export async function treeOf(repository: Repository, commit: string): Promise<string> {
  const tree = await repository.resolve(`${commit}^{tree}`);
  if (!tree) throw new TypeError(`'${commit}' has no tree`);
  return tree;
}

/** Without the stored tarball, a colleague's build makes an orig with another checksum. */
export function warnOfUnusedPristineTar(context: Context<unknown>, refs: readonly Ref[]): void {
  if (context.origin('pristine-tar') !== 'default' || context.repository.bare) return;
  if (!refs.some(({ name }) => /^refs\/(heads|remotes\/[^/]+)\/pristine-tar$/.test(name))) return;
  context.log.warn(
    "This repository has a pristine-tar branch, but the option is not set, so this tarball is not stored there.\nAdd 'pristine-tar = True' to [DEFAULT] in debian/gbp.conf, or 'pristine-tar = False' to do without.\nTo store this one, run 'gbp pristine-tar commit' on its orig tarball.",
  );
}
