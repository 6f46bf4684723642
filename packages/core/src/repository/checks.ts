import { existsSync } from 'node:fs';
import { GbpError, throwProblems } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import { explainChanges } from './advice/changes.ts';
import type { Repository } from './types.ts';
import { busyWorktree } from './worktrees.ts';

type WithDebianBranch = Context<{ readonly 'debian-branch': string }>;

/** The option's value; but where it is not set and there is no `master`, the current `main` or `debian/*` branch. */
export async function debianBranch(context: WithDebianBranch): Promise<string> {
  const configured = context.options['debian-branch'];
  if (context.origin('debian-branch') !== 'default') return configured;
  const current = (await context.repository.currentBranch())?.replace(/^patch-queue\//, '');
  if (!current || !/^(main$|debian\/)/.test(current)) return configured;
  return (await context.repository.resolve(`refs/heads/${configured}`)) ? configured : current;
}

/** @param flagPrefix `git-` for buildpackage. */
export async function requireDebianBranch(context: WithDebianBranch, flagPrefix = ''): Promise<void> {
  const [wanted, current] = await Promise.all([debianBranch(context), context.repository.currentBranch()]);
  if (wanted === current) return;
  const { explainWrongBranch } = await import('./advice/position.ts');
  const { message, remedy } = await explainWrongBranch(context.repository, { wanted, current, flagPrefix });
  throw new GbpError('wrong-branch', message, remedy);
}

/** @param remedy For the user's own changes. A stopped merge, applied patches and a build's leftovers have theirs. */
export async function requireCleanTree(repository: Repository, remedy = 'Commit or stash them.'): Promise<void> {
  const findings = await explainChanges(repository, await repository.status(), remedy);
  throwProblems(findings.map((finding) => new GbpError('unclean-tree', finding.message, finding.remedy)));
}

/** Moving such a branch would leave that worktree with the change staged in reverse. */
export async function requireNotCheckedOutElsewhere(repository: Repository, branch: string): Promise<void> {
  const worktree = await repository.otherWorktreeOf(branch);
  if (!worktree) return;
  const busy = busyWorktree(repository, `refs/heads/${branch}`)?.command;
  const remedy = busy
    ? `End the 'git ${busy}' there, and switch that worktree to another branch.`
    : 'Run the command there, or switch that worktree to another branch.';
  throw new GbpError(
    'branch-in-other-worktree',
    `The branch '${branch}' is checked out in the worktree ${worktree}`,
    existsSync(worktree) ? remedy : "That directory is missing. If it is gone for good, run 'git worktree prune'.",
  );
}

/** Applies the rules of `git check-ref-format` to a full name. */
export function requireValidRef(ref: string): void {
  if (!/[^!-~\u0080-\uffff]|[~^:?*[\\]|\.\.|@\{|\/[./]|[./]$|\.lock(\/|$)|^refs\/(heads|tags)\/-/.test(ref)) return;
  throw new GbpError(
    'bad-ref-name',
    `Git does not allow the name '${ref}'`,
    'Check the branch name or tag format: it cannot hold spaces, two dots or any of ~ ^ : ? * [ \\.',
  );
}
