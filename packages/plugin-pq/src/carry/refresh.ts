import { splitLines, toBuffer, toBytes, type Bytes } from '../bytes.ts';
import { formatDiffs } from '../export/diffs.ts';
import { readCommits } from '../queue/commits.ts';
import type { Changes, PatchedTree } from '../queue/patched-tree.ts';
import type { Patch } from '../series/patch.ts';
import type { Workbench } from './workbench.ts';

/** What quilt, diff, Subversion and CVS put above a file's diff. */
const lead = /^(Index: |={20,}\s*$|diff -|index [\da-f]+\.\.|RCS file: |retrieving revision |Only in )/;

/** The text before the first diff, between the diffs, and after the last. */
function proseOf({ bytes, diffs }: Patch): Bytes[] {
  const lines = splitLines(bytes);
  return [undefined, ...diffs].map((previous, index) => {
    const next = diffs[index];
    const prose = lines.slice((previous?.end ?? 1) - 1, next && next.line - 1);
    while (next && lead.test(prose.at(-1) ?? '')) prose.pop();
    return previous?.binary ? '' : prose.join('');
  });
}

export const headerOf = (patch: Patch): Bytes => proseOf(patch)[0] ?? '';

/** A patch that had none of git's own lines gets none, unless it needs them now. */
function inStyleOf({ bytes }: Patch, diff: Bytes): Bytes {
  const needsGit = /^(old mode|rename from|new file mode (?!100644)|deleted file mode 12|index .* 12|diff --git ")/m;
  if (/^diff --git /m.test(bytes) || needsGit.test(diff)) return diff;
  return splitLines(diff)
    .filter((line) => !/^(diff --git|index|(new|deleted) file mode) /.test(line))
    .join('');
}

export interface Carriage {
  readonly patch: Patch;
  readonly changes: Changes;
  readonly isRewritten: boolean;
}

/** Leaves out the patches that make no difference to any new diff. A removal may make way for a directory. */
function bearingOnRewrites(series: readonly Carriage[]): Carriage[] {
  const paths = new Set(series.flatMap(({ changes, isRewritten }) => (isRewritten ? [...changes.keys()] : [])));
  return series.filter(({ changes }) => [...changes].some(([path, state]) => !state || paths.has(path)));
}

/** The new text of each patch that is rewritten: its own words, and git's diff. */
export async function rewritePatches(
  bench: Workbench,
  start: PatchedTree,
  carriages: readonly Carriage[],
): Promise<Map<Patch, Buffer>> {
  if (!carriages.some(({ isRewritten }) => isRewritten)) return new Map();
  const series = bearingOnRewrites(carriages);
  const [root = '', ...ids] = await bench.commit([
    { tree: start.commit, changes: new Map() },
    ...series.map(({ changes }, parent) => ({ parent, changes })),
  ]);
  const commits = await readCommits(bench, ids.slice(-1), root);
  const wanted = commits.filter((_, index) => series[index]?.isRewritten);
  const diffs = await formatDiffs(bench, wanted, { flags: ['--abbrev=7'], moves: ['--find-renames'] });
  const texts = series.flatMap(({ patch }, index) => {
    const diff = diffs.get(ids[index] ?? '');
    if (!diff) return [];
    const [header = '', ...others] = proseOf(patch);
    const ending = others.pop() ?? '';
    const notes = others.filter((text) => text.trim()).join('');
    return [[patch, toBuffer(header + notes + inStyleOf(patch, toBytes(diff)) + ending)] as const];
  });
  return new Map(texts);
}
