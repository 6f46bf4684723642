import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import type { RepositoryLocation } from './types.ts';

const stateFiles = {
  'rebase-merge': 'rebase',
  'rebase-apply/applying': 'am',
  'rebase-apply': 'rebase',
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
};

/** The git command that waits for `--continue` or `--abort` in this worktree. */
export function unfinishedCommand({ gitDir }: RepositoryLocation): string | undefined {
  return Object.entries(stateFiles).find(([file]) => existsSync(join(gitDir, file)))?.[1];
}

/** Refuses while a rebase, merge or the like is under way. */
export function requireNothingUnfinished(repository: RepositoryLocation): void {
  const command = unfinishedCommand(repository);
  if (!command) return;
  throw new GbpError(
    'git-operation-unfinished',
    `A 'git ${command}' is not finished`,
    `Run 'git ${command} --continue' or 'git ${command} --abort' first.`,
  );
}
