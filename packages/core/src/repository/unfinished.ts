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

export const usesReftable = ({ commonDir }: RepositoryLocation): boolean => existsSync(join(commonDir, 'reftable'));

/** Under reftable, a cherry-pick and a revert keep their state in refs, which only git can read. */
function hasState(location: RepositoryLocation, name: string): boolean {
  if (!/^(CHERRY_PICK|REVERT)_HEAD$/.test(name) || !usesReftable(location))
    return existsSync(join(location.gitDir, name));
  const args = [`--git-dir=${location.gitDir}`, 'rev-parse', '--quiet', '--verify', name];
  // Every start loads this file, and help needs no child process.
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  return spawnSync('git', args, { stdio: 'ignore' }).status === 0;
}

/** The git command that waits for `--continue` or `--abort` in this worktree. */
export function unfinishedCommand(location: RepositoryLocation): string | undefined {
  return Object.entries(stateFiles).find(([file]) => hasState(location, file))?.[1];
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
