import { GbpError, splitNul } from '@gbp-ts/core';
import { toBytes, type Bytes } from '../bytes.ts';
import type { Changes, FileState, PatchedTree } from '../queue/patched-tree.ts';
import type { TrialCommit, Workbench } from './workbench.ts';

export interface MergeJob {
  /** The new sources. */
  readonly ours: PatchedTree;
  /** What the patch does to the base. */
  readonly theirs: Changes;
  /** For the markers in a file. */
  readonly labels?: (path: Bytes) => readonly [base: string, ours: string, theirs: string];
}

export interface Stage extends FileState {
  readonly stage: 1 | 2 | 3;
}

export interface Merge {
  /** To the new sources. A file in conflict has markers. */
  readonly changes: Changes;
  readonly conflicts: ReadonlyMap<Bytes, readonly Stage[]>;
}

interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly path: Bytes;
}

interface Outcome {
  readonly tree: string;
  readonly stages: (Entry & Pick<Stage, 'stage'>)[];
}

const settings = [
  ...['merge.renames=true', 'merge.directoryRenames=conflict', 'merge.renormalize=false'],
  ...['merge.default=text', 'core.attributesFile=/dev/null'],
];

async function mergeTrees(bench: Workbench, pairs: readonly string[]): Promise<Outcome[]> {
  const args = [...settings.flatMap((setting) => ['-c', setting]), 'merge-tree', '--stdin', '--no-messages'];
  const { stdout, stderr, exitCode } = await bench.git(args, { input: `${pairs.join('\n')}\n`, check: false });
  if (exitCode !== 0) {
    const reason = stderr.split('\n', 1).join('');
    throw new GbpError('patch-merge-failed', `Cannot merge the patches: ${reason}`, 'This needs git 2.39 or later.');
  }
  const outcomes: Outcome[] = [];
  for (const record of splitNul(stdout).map(toBytes)) {
    const [, mode = '', id = '', stage, path] = /^(\d+) (\w+) ([123])\t(.*)/s.exec(record) ?? [];
    if (path) outcomes.at(-1)?.stages.push({ mode, id, path, stage: Number(stage) as Stage['stage'] });
    else if (record.length >= 40) outcomes.push({ tree: record, stages: [] });
  }
  return outcomes;
}

/** For each pair of trees, what the second has in place of the first. */
async function diffTrees(bench: Workbench, pairs: readonly string[]): Promise<Entry[][]> {
  const input = `${pairs.join('\n')}\n`;
  const { stdout } = await bench.git(['diff-tree', '--stdin', '-r', '-z', '--no-renames'], { input });
  const lists: Entry[][] = [];
  const records = toBytes(stdout).matchAll(/\w+ \w+\n|:\d+ (\d+) \w+ (\w+) \w+\0([^\0]+)\0/gy);
  for (const [, mode = '', id = '', path] of records) {
    if (path) lists.at(-1)?.push({ mode, id, path });
    else lists.push([]);
  }
  return lists;
}

/** Merges as `git rebase` would, each job on its own. The number of processes does not grow with that of the jobs. */
export async function mergeAll(bench: Workbench, base: PatchedTree, jobs: readonly MergeJob[]): Promise<Merge[]> {
  if (jobs.length === 0) return [];
  const sides = [...new Set(jobs.map(({ ours }) => ours))];
  const commits: TrialCommit[] = [
    { tree: base.commit, changes: base.changes },
    ...sides.map(({ commit, changes }) => ({ parent: 0, tree: commit, changes })),
    ...jobs.map(({ theirs }) => ({ parent: 0, changes: theirs })),
  ];
  const [root = '', ...ids] = await bench.commit(commits);
  const pairs = jobs.map(({ ours }, index) => [ids[sides.indexOf(ours)] ?? '', ids[sides.length + index] ?? '']);
  const [outcomes, { text }] = await Promise.all([
    mergeTrees(
      bench,
      pairs.map((pair) => pair.join(' ')),
    ),
    bench.git(['rev-parse', ...ids.slice(0, sides.length).map((id) => `${id}^{tree}`)]),
  ]);
  const trees = text.split('\n');
  const differences = await diffTrees(
    bench,
    jobs.map(({ ours }, index) => `${trees[sides.indexOf(ours)] ?? ''} ${outcomes[index]?.tree ?? ''}`),
  );
  const wanted = [...differences.flat(), ...outcomes.flatMap(({ stages }) => stages)].filter(({ mode }) =>
    Number(mode),
  );
  const blobs = await bench.read(wanted.map(({ id }) => id));

  return jobs.map(({ labels }, index) => {
    const conflicts = new Map<Bytes, Stage[]>();
    for (const { path, mode, id, stage } of outcomes[index]?.stages ?? []) {
      conflicts.set(path, [...(conflicts.get(path) ?? []), { mode, stage, content: blobs.get(id) ?? '' }]);
    }
    const names = [root, ...(pairs[index] ?? [])];
    const changes = (differences[index] ?? []).map(({ path, mode, id }) => {
      const relabel = (line: string, marker: string, commit: string): string => {
        const label = labels?.(path)[names.findIndex((name) => name.startsWith(commit))];
        return label ? `${marker} ${toBytes(label)}` : line;
      };
      const merged = blobs.get(id) ?? '';
      const content = conflicts.has(path) ? merged.replace(/^([<|>]{7,}) ([\da-f]{4,})/gm, relabel) : merged;
      // As under dpkg-source, a file left empty goes.
      return [path, content ? { mode, content } : undefined] as const;
    });
    return { changes: new Map(changes), conflicts };
  });
}
