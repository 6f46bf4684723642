import {
  GbpError,
  requireNotCheckedOutElsewhere,
  requireNothingUnfinished,
  type Context,
  type Repository,
} from '@gbp-ts/core';
import type { PqResult } from '../result.ts';
import { PackagingFiles } from '../series/files.ts';
import { SizeLimit } from '../size-limit.ts';
import { StoredTrees } from './stored-trees.ts';

const prefix = 'patch-queue/';

/** A Debian branch and its queue, as they were when the action began. */
export interface Queue {
  readonly base: string;
  readonly baseCommit: string;
  /** Only a remote has the Debian branch so far, as in a clone of the queue. */
  readonly remoteOnly: boolean;
  readonly branch: string;
  readonly ref: string;
  /** Nothing if the queue does not exist. */
  readonly tip: string | undefined;
  readonly isCurrent: boolean;
  /** The commit that is checked out. */
  readonly head: string;
  readonly trees: StoredTrees;
  readonly files: PackagingFiles;
}

async function requireBranch(repository: Repository): Promise<string> {
  requireNothingUnfinished(repository);
  if (repository.bare) throw new GbpError('pq-needs-work-tree', 'This repository is bare', 'Work in a clone of it.');
  const branch = await repository.currentBranch();
  if (branch) return branch;
  throw new GbpError('pq-needs-branch', 'You are not on a branch', 'Switch to the Debian branch or to its queue.');
}

/** As for `git checkout`, the remotes must not disagree. */
async function remoteTip(repository: Repository, branch: string): Promise<string | undefined> {
  const refs = await repository.refs('refs/remotes');
  const ids = refs.filter(({ name }) => name.split('/').slice(3).join('/') === branch).map(({ id }) => id);
  return new Set(ids).size === 1 ? ids[0] : undefined;
}

/** @param base Unless given: the current branch, or the one whose queue that is. */
export async function openQueue(
  { repository, env }: Pick<Context, 'repository' | 'env'>,
  base?: string,
): Promise<Queue> {
  const current = base === undefined ? await requireBranch(repository) : await repository.currentBranch();
  base ??= current?.startsWith(prefix) ? current.slice(prefix.length) : String(current);
  const branch = prefix + base;
  const ref = `refs/heads/${branch}`;
  const [local, tip, head] = await Promise.all(
    [`refs/heads/${base}`, ref, 'HEAD'].map((revision) => repository.resolve(revision)),
  );
  const baseCommit = local ?? (await remoteTip(repository, base));
  if (!baseCommit || !head) {
    throw new GbpError(
      'pq-base-missing',
      `The branch '${base}' does not exist or has no commit`,
      `The queue '${branch}' belongs to it: commit your packaging there.`,
    );
  }
  const trees = new StoredTrees(repository, new SizeLimit(env));
  const files = new PackagingFiles(repository, trees, baseCommit, head);
  return { base, baseCommit, remoteOnly: !local, branch, ref, tip, isCurrent: current === branch, head, trees, files };
}

export function requireTip({ tip, branch }: Queue): string {
  if (tip) return tip;
  throw new GbpError('no-patch-queue', `There is no branch '${branch}'`, "Make it with 'gbp pq import'.");
}

export function resultOf({ base, branch }: Queue, tip: string | undefined): PqResult {
  return { base, branch, tip };
}

type Workplace = Pick<Context, 'repository' | 'effects' | 'log'>;

/**
 * Uncommitted changes come along, as with `git switch`.
 * @param replaces Whether the branch is checked out already, and was made anew.
 */
export async function checkOut(
  context: Workplace,
  queue: Queue,
  branch: string,
  commit: string,
  replaces = false,
): Promise<void> {
  await requireNotCheckedOutElsewhere(context.repository, branch);
  await context.effects.updateWorkTree(queue.head, commit, { checkout: replaces });
  await context.effects.setHead(branch);
}

export async function leaveQueue(context: Workplace, queue: Queue): Promise<void> {
  if (!queue.isCurrent) return;
  context.log.info(`Switching to '${queue.base}'`);
  if (queue.remoteOnly) {
    const update = { ref: `refs/heads/${queue.base}`, from: undefined, to: queue.baseCommit };
    await context.effects.updateRefs([update], 'pq switch');
  }
  await checkOut(context, queue, queue.base, queue.baseCommit);
}
