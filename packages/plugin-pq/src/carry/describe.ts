import { splitLines, toText, type Bytes } from '../bytes.ts';
import type { FileDiff } from '../diff/types.ts';
import type { PatchedTree } from '../queue/patched-tree.ts';
import { pathOf } from './baseless.ts';
import type { Merge } from './merge.ts';
import { headerOf } from './refresh.ts';
import type { Step } from './steps.ts';
import type { PatchFate } from './types.ts';

/** The lines that diffs add or remove, without indentation. Blank ones say nothing. */
export function changedLines(diffs: readonly FileDiff[], side: '+' | '-'): Bytes[] {
  const lines = diffs.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.lines));
  return lines.flatMap(({ kind, text }) => (kind === side && text.trim()) || []);
}

/** By how many each line has grown in those files. */
async function growth(
  paths: ReadonlySet<Bytes>,
  from: PatchedTree | undefined,
  to: PatchedTree,
): Promise<Map<Bytes, number>> {
  const counts = new Map<Bytes, number>();
  for (const path of paths) {
    for (const [tree, weight] of [
      [from, -1],
      [to, 1],
    ] as const) {
      for (const line of splitLines((await tree?.file(path))?.content ?? '')) {
        counts.set(line.trim(), (counts.get(line.trim()) ?? 0) + weight);
      }
    }
  }
  return counts;
}

/** An estimate, by lines that have come or gone anywhere in the patch's files. */
export async function shareUpstream(
  { patch, before, applied }: Step,
  tree: PatchedTree,
  merge: Merge,
): Promise<{ lines: number; linesUpstream: number }> {
  const paths = new Set([...patch.diffs.map(pathOf), ...merge.changes.keys(), ...merge.conflicts.keys()]);
  const counts = await growth(paths, applied && before, tree);
  const added = changedLines(patch.diffs, '+');
  const [lines, direction] = added.length > 0 ? [added, 1] : [changedLines(patch.diffs, '-'), -1];
  const found = lines.filter((line) => {
    const count = counts.get(line) ?? 0;
    counts.set(line, count - direction);
    return count * direction > 0;
  });
  return { lines: lines.length, linesUpstream: found.length };
}

/** DEP-3 lets them stand in any paragraph of the header, also behind a comment sign. */
function trackingFields(header: string): Record<string, string> {
  const fields = ['Forwarded', 'Origin', 'Applied-Upstream'].flatMap((name) => {
    const value = new RegExp(`^(?:# ?)?${name}:(.*(?:\\r?\\n[ \\t].*)*)`, 'im').exec(header)?.[1];
    return value === undefined ? [] : [[name, value.replace(/[\s\p{Cc}]+/gu, ' ').trim()] as const];
  });
  return Object.fromEntries(fields);
}

export async function describeConflict(
  step: Step,
  tree: PatchedTree,
  merge: Merge,
): Promise<NonNullable<PatchFate['conflict']>> {
  const removed = [...merge.conflicts].filter(([, stages]) => stages.map(({ stage }) => stage).join() === '1,3');
  return {
    files: [...merge.conflicts.keys()].map(toText),
    removed: removed.map(([path]) => toText(path)),
    fields: trackingFields(toText(headerOf(step.patch))),
    ...(await shareUpstream(step, tree, merge)),
  };
}
