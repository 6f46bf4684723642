import { dirname, join, resolve } from 'node:path';
import { GbpError } from '../errors.ts';
import { namesIn, readIfPresent } from '../files.ts';
import type { RepositoryLocation } from './types.ts';

type Worktree = Pick<RepositoryLocation, 'root' | 'gitDir'>;

const readText = (...parts: string[]): string =>
  readIfPresent(join(...parts))
    ?.toString()
    .trim() ?? '';

/** The main worktree and the linked ones. With `worktree.useRelativePaths`, git records the latter by relative paths. */
export function worktreesOf({ root, gitDir, commonDir }: RepositoryLocation): Worktree[] {
  const main = gitDir === commonDir ? root : commonDir.replace(/\/\.git$/, '');
  const linked = namesIn(join(commonDir, 'worktrees')).flatMap((name) => {
    const directory = join(commonDir, 'worktrees', name);
    const link = readText(directory, 'gitdir');
    return link ? [{ root: dirname(resolve(directory, link)), gitDir: directory }] : [];
  });
  return [{ root: main, gitDir: commonDir }, ...linked];
}

/** The files in which git notes the branches that it will come back to. They are files under reftable too. */
const claims = {
  'rebase-merge/head-name': 'rebase',
  'rebase-merge/update-refs': 'rebase',
  'rebase-apply/head-name': 'rebase',
  BISECT_START: 'bisect',
};

/** Where a branch, given in full, is being rebased or bisected. */
export function busyWorktree(location: RepositoryLocation, ref: string): { root: string; command: string } | undefined {
  for (const { root, gitDir } of worktreesOf(location)) {
    for (const [file, command] of Object.entries(claims)) {
      const lines = readText(gitDir, file).split('\n');
      if (lines.some((line) => [line, `refs/heads/${line}`].includes(ref))) return { root, command };
    }
  }
  return undefined;
}

/** At its end, a rebase would fail to set a branch that has moved, and its `--abort` would move it back. */
export function requireNotBusy(location: RepositoryLocation, ref: string): void {
  const busy = ref.startsWith('refs/heads/') && busyWorktree(location, ref);
  if (!busy) return;
  const where = busy.root === location.root ? '' : ` in the worktree ${busy.root}`;
  const ending = busy.command === 'bisect' ? "'git bisect reset'" : "'git rebase --continue' or 'git rebase --abort'";
  throw new GbpError(
    'branch-busy',
    `A 'git ${busy.command}' of the branch '${ref.slice('refs/heads/'.length)}' is under way${where}`,
    `End it ${where && 'there '}with ${ending}, and run the command again.`,
  );
}
