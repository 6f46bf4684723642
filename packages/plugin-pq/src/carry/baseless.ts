import type { Bytes } from '../bytes.ts';
import { applyDiffs } from '../diff/apply.ts';
import { preferredPath, requireSafePath } from '../diff/paths.ts';
import { PatchProblem, type FileDiff } from '../diff/types.ts';
import type { Changes, FileState, PatchedTree } from '../queue/patched-tree.ts';
import { placeHunks, withMarkers } from './hunks.ts';
import type { Merge, Stage } from './merge.ts';
import type { Step } from './steps.ts';

export function pathOf({ oldPath, newPath }: FileDiff): Bytes {
  return preferredPath([oldPath, newPath].filter((path) => path !== undefined)) ?? '';
}

async function tryDiff({ patch }: Step, diff: FileDiff, tree: PatchedTree): Promise<Changes | undefined> {
  let isSafe = false;
  try {
    requireSafePath(pathOf(diff), diff.line);
    isSafe = true;
    return (await applyDiffs(tree.with(), [diff])).changes;
  } catch (error) {
    if (!(error instanceof PatchProblem)) throw error;
    if (isSafe && diff.hunks.length > 0 && !diff.move) return undefined;
    throw patch.explain(error, 'It does not apply to the old version either. Mend it, or take it out of the series.');
  }
}

/** In place of a merge, for a patch that fits no old sources that we have: only its hunks can tell where they go. */
export async function mergeWithoutBase(step: Step, start: PatchedTree): Promise<Merge> {
  const changes = new Map<Bytes, FileState | undefined>();
  const conflicts = new Map<Bytes, Stage[]>();
  for (const diff of step.patch.diffs) {
    const tree = start.with(changes);
    const applied = await tryDiff(step, diff, tree);
    for (const [path, state] of applied ?? []) changes.set(path, state);
    if (applied) continue;
    const path = pathOf(diff);
    const file = await tree.file(path);
    const placed = placeHunks(diff, file?.content ?? '');
    const state = { mode: file?.mode ?? '100644', content: placed.content };
    if (placed.unclear.length > 0) {
      state.content = withMarkers(placed, step.name);
      conflicts.set(path, [...(file ? [{ ...file, stage: 2 } as const] : []), { ...state, stage: 3 }]);
    }
    changes.set(path, state);
  }
  return { changes, conflicts };
}
