import type { Repository } from '@gbp-ts/core';
import { formatHeader } from '../header/write.ts';
import type { QueueCommit } from '../queue/commits.ts';

/** Even git's plumbing reads these from the user's configuration. */
const settings = ['diff.suppressBlankEmpty=false', 'diff.indentHeuristic=true', 'diff.renameLimit=1000'];

/** The patch file for each commit, by its id. One process makes all the diffs. */
export async function formatPatches(
  repository: Repository,
  commits: readonly QueueCommit[],
  abbrev: number,
): Promise<Map<string, Buffer>> {
  if (commits.length === 0) return new Map();
  const { stdout } = await repository.git(
    [
      ...settings.flatMap((setting) => ['-c', setting]),
      ...['diff-tree', '--stdin', '--always', '--root', '--patch', '--stat=80', '--summary', '--text', '--find-copies'],
      ...['--ignore-submodules=all', `--abbrev=${Math.max(abbrev, 4)}`],
    ],
    { input: commits.map(({ id }) => `${id}\n`).join(''), env: { GIT_DIFF_OPTS: undefined } },
  );
  const patches = new Map<string, Buffer>();
  let start = 0;
  for (const [index, commit] of commits.entries()) {
    const next = commits[index + 1];
    // No line of a diff is a bare id: a file's lines have a mark in front.
    const end = next ? stdout.indexOf(`\n${next.id}\n`, start) + 1 : stdout.length;
    const diff = stdout.subarray(start + commit.id.length + 1, end);
    patches.set(commit.id, Buffer.concat([Buffer.from(formatHeader(commit)), diff]));
    start = end;
  }
  return patches;
}
