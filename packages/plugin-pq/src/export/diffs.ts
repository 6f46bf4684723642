import type { Context, Repository } from '@gbp-ts/core';
import { toBytes, toText, type Bytes } from '../bytes.ts';
import { formatHeader } from '../header/write.ts';
import { describeCommit, type QueueCommit } from '../queue/commits.ts';

/** Even git's plumbing reads these from the user's configuration. */
const settings = ['diff.suppressBlankEmpty=false', 'diff.indentHeuristic=true', 'diff.renameLimit=1000'];

async function diffWith(
  repository: Pick<Repository, 'git'>,
  commits: readonly QueueCommit[],
  flags: readonly string[],
): Promise<Map<string, Buffer>> {
  if (commits.length === 0) return new Map();
  const { stdout } = await repository.git(
    [
      ...settings.flatMap((setting) => ['-c', setting]),
      ...['diff-tree', '--stdin', '--always', '--root', '--patch', '--text', '--ignore-submodules=all'],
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
    patches.set(commit.id, stdout.subarray(start + commit.id.length + 1, end));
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
  const awkward = [...commit.changes].some(
    ([path, { before, after }]) => path.includes(' ') || [before?.mode, after?.mode].includes('120000'),
  );
  return !awkward && emptyFiles(commit, 'before').length + emptyFiles(commit, 'after').length === 0;
}

const addsFiles = ({ changes }: QueueCommit): boolean => [...changes.values()].some(({ before }) => !before);

/**
 * The diff of each commit, by its id. The number of processes does not grow with that of the commits.
 * @param moves The flags that find renames or copies, for the commits whose patch may have them.
 */
export async function formatDiffs(
  repository: Pick<Repository, 'git'>,
  commits: readonly QueueCommit[],
  { flags, moves }: { readonly flags: readonly string[]; readonly moves: readonly string[] },
): Promise<Map<string, Buffer>> {
  const moving = commits.filter((commit) => addsFiles(commit) && allowsRenames(commit));
  const diffs = await diffWith(repository, moving, [...flags, ...moves]);
  // The source of a copy can be a file that the commit leaves alone, so only the diff tells its name.
  const plain = commits.filter(({ id }) => !diffs.has(id) || /^copy from [^\n]* /m.test(toBytes(diffs.get(id) ?? '')));
  return new Map([...diffs, ...(await diffWith(repository, plain, [...flags, '--no-renames']))]);
}

/** The patch file for each commit, by its id. */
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
  const diffs = await formatDiffs(repository, commits, {
    flags: ['--stat=80', '--summary', `--abbrev=${Math.max(abbrev, 4)}`],
    moves: ['--find-copies', '--find-copies-harder'],
  });
  const format = (commit: QueueCommit): Buffer =>
    Buffer.concat([Buffer.from(formatHeader(commit)), diffs.get(commit.id) ?? Buffer.alloc(0)]);
  return new Map(commits.map((commit) => [commit.id, format(commit)]));
}
