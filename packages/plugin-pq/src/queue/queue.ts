import {
  GbpError,
  requireNotCheckedOutElsewhere,
  requireNothingUnfinished,
  type Context,
  type Repository,
} from '@gbp-ts/core';
import { PackagingFiles } from '../series/files.ts';
import { SizeLimit } from '../size-limit.ts';
import { StoredTrees } from './stored-trees.ts';

const prefix = 'patch-queue/';

/** A Debian branch and its queue, as they were when the action began. */
export interface Queue {
  readonly base: string;
  readonly baseCommit: string;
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

/** @param base Unless given: the current branch, or the one whose queue that is. */
export async function openQueue(
  { repository, env }: Pick<Context, 'repository' | 'env'>,
  base?: string,
): Promise<Queue> {
  const current = base === undefined ? await requireBranch(repository) : await repository.currentBranch();
  base ??= current?.startsWith(prefix) ? current.slice(prefix.length) : String(current);
  const branch = prefix + base;
  const ref = `refs/heads/${branch}`;
  const [baseCommit, tip, head] = await Promise.all(
    [`refs/heads/${base}`, ref, 'HEAD'].map((revision) => repository.resolve(revision)),
  );
  if (!baseCommit || !head) {
    throw new GbpError(
      'pq-base-missing',
      `The branch '${base}' does not exist or has no commit`,
      `The queue '${branch}' belongs to it: commit your packaging there.`,
    );
  }
  const trees = new StoredTrees(repository, new SizeLimit(env));
  const files = new PackagingFiles(repository, trees, baseCommit, head);
  return { base, baseCommit, branch, ref, tip, isCurrent: current === branch, head, trees, files };
}

export function requireTip({ tip, branch }: Queue): string {
  if (tip) return tip;
  throw new GbpError('no-patch-queue', `There is no branch '${branch}'`, "Make it with 'gbp pq import'.");
}

type Workplace = Pick<Context, 'repository' | 'effects' | 'log'>;

/** Uncommitted changes come along, as with `git switch`. */
export async function checkOut(context: Workplace, queue: Queue, branch: string, commit: string): Promise<void> {
  await requireNotCheckedOutElsewhere(context.repository, branch);
  await context.effects.updateWorkTree(queue.head, commit);
  await context.effects.setHead(branch);
}

export async function leaveQueue(context: Workplace, queue: Queue): Promise<void> {
  if (!queue.isCurrent) return;
  context.log.info(`Switching to '${queue.base}'`);
  await checkOut(context, queue, queue.base, queue.baseCommit);
}
