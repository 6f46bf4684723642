import type { Bytes } from '../bytes.ts';
import type { Applied } from '../diff/apply.ts';
import { PatchProblem } from '../diff/types.ts';
import type { Changes, FileState, PatchedTree } from '../queue/patched-tree.ts';
import type { Patch } from '../series/patch.ts';
import { patchDirectory } from '../series/series.ts';

/** A patch on the old sources. */
export interface Step {
  readonly name: string;
  readonly patch: Patch;
  /** With the earlier patches applied. */
  readonly before: PatchedTree;
  /** Nothing if it did not apply there. */
  readonly applied: Applied | undefined;
  /** Its changes, less those that upstream turns out to have taken together with an earlier patch's. */
  readonly open: Map<Bytes, FileState | undefined>;
}

export const sameFile = (left: FileState | undefined, right: FileState | undefined): boolean =>
  left?.mode === right?.mode && left?.content === right?.content;

/** Those of the changes that make a difference to the tree. */
export async function effective(tree: PatchedTree, changes: Changes): Promise<Map<Bytes, FileState | undefined>> {
  const present = await Promise.all([...changes.keys()].map((path) => tree.file(path)));
  return new Map([...changes].filter(([, state], index) => !sameFile(state, present[index])));
}

/** What the patch would do to the tree. Nothing if it does not apply. */
export async function tryPatch(patch: Patch, tree: PatchedTree): Promise<Applied | undefined> {
  const applied = await patch.applyTo(tree.with());
  if (!(applied instanceof PatchProblem)) return applied;
  const problem = patch.explain(applied, '');
  if (problem.code === 'malformed-patch') throw problem;
  return undefined;
}

async function replay(patches: readonly Patch[], start: PatchedTree): Promise<Step[]> {
  const steps: Step[] = [];
  let before = start;
  for (const patch of patches) {
    const applied = await tryPatch(patch, before);
    const open = await effective(before, applied?.changes ?? new Map());
    steps.push({ name: patch.path.slice(patchDirectory.length + 1), patch, before, applied, open });
    before = before.with(open);
  }
  return steps;
}

/** Applies the series to the first of the trees that takes most of it. */
export async function replayOnBest(patches: readonly Patch[], trees: readonly PatchedTree[]): Promise<Step[]> {
  const fitting = (steps: readonly Step[]): number => steps.filter(({ applied }) => applied).length;
  let best: Step[] | undefined;
  for (const tree of trees) {
    const steps = await replay(patches, tree);
    if (!best || fitting(steps) > fitting(best)) best = steps;
    if (fitting(best) === patches.length) break;
  }
  return best ?? [];
}
