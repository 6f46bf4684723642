import type { Context, Repository } from '@gbp-ts/core';
import { toText, type Bytes } from '../bytes.ts';
import { formatHeader } from '../header/write.ts';
import { describeCommit, type QueueCommit } from '../queue/commits.ts';

/** Even git's plumbing reads these from the user's configuration. */
const settings = ['diff.suppressBlankEmpty=false', 'diff.indentHeuristic=true', 'diff.renameLimit=1000'];

async function formatWith(
  repository: Repository,
  commits: readonly QueueCommit[],
  flags: readonly string[],
): Promise<Map<string, Buffer>> {
  if (commits.length === 0) return new Map();
  const { stdout } = await repository.git(
    [
      ...settings.flatMap((setting) => ['-c', setting]),
      ...[
        'diff-tree',
        '--stdin',
        '--always',
        '--root',
        '--patch',
        '--stat=80',
        '--summary',
        '--text',
        '--ignore-submodules=all',
      ],
      ...flags,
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

const emptyBlob = /^(e69de29bb2d1d6434b8b29ae775ad8c2e48c5391|473a0f4c3be8a93681a267e3b1e9a7dcda11854)/;

function emptyFiles({ changes }: QueueCommit, side: 'before' | 'after'): Bytes[] {
  return [...changes].filter(([, change]) => emptyBlob.test(change[side]?.id ?? '')).map(([path]) => path);
}

/** GNU patch cannot rename or copy a link, an empty file, or a file with a space in its name. */
function allowsRenames(commit: QueueCommit): boolean {
  const awkward = [...commit.changes].some(([path, { before }]) => path.includes(' ') || before?.mode === '120000');
  return !awkward && emptyFiles(commit, 'before').length === 0;
}

/** The patch file for each commit, by its id. The number of processes does not grow with that of the commits. */
export async function formatPatches(
  { repository, log }: Pick<Context, 'repository' | 'log'>,
  commits: readonly QueueCommit[],
  abbrev: number,
): Promise<Map<string, Buffer>> {
  for (const commit of commits) {
    for (const path of emptyFiles(commit, 'after')) {
      log.warn(`Commit ${describeCommit(commit)}: dpkg-source will not keep the empty file ${toText(path)}`);
    }
  }
  const length = `--abbrev=${Math.max(abbrev, 4)}`;
  const groups = await Promise.all([
    formatWith(repository, commits.filter(allowsRenames), [length, '--find-copies']),
    formatWith(
      repository,
      commits.filter((commit) => !allowsRenames(commit)),
      [length, '--no-renames'],
    ),
  ]);
  return new Map(groups.flatMap((patches) => [...patches]));
}
