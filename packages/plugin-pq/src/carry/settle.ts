import type { Bytes } from '../bytes.ts';
import type { FileDiff } from '../diff/types.ts';
import type { FileState, PatchedTree } from '../queue/patched-tree.ts';
import type { StoredTrees } from '../queue/stored-trees.ts';
import { pathOf } from './baseless.ts';
import { changesNothing, type History } from './history.ts';
import { applySome, placeHunks, withOldBlanks } from './hunks.ts';
import { mergeAll, type Merge } from './merge.ts';
import { sameFile, type Step } from './steps.ts';
import { isTaken } from './taken.ts';
import type { Workbench } from './workbench.ts';

export interface Means {
  readonly bench: Workbench;
  readonly trees: StoredTrees;
  readonly history: History;
  readonly steps: readonly Step[];
}

interface Conflict {
  readonly step: Step;
  readonly tree: PatchedTree;
  readonly path: Bytes;
}

interface Settlement {
  readonly state: FileState | undefined;
  readonly upstreamCommit?: string;
}

/** The patch's diff for the file, if that only edits its lines, with the file's old and new state. */
async function plainEdit({ step, tree, path }: Conflict): Promise<[FileDiff, FileState, FileState] | undefined> {
  const [diff, another] = step.patch.diffs.filter((candidate) => pathOf(candidate) === path);
  const [old, fresh] = await Promise.all([step.before.file(path), tree.file(path)]);
  if (!diff || another || diff.move || diff.hunks.length === 0) return undefined;
  return old && fresh && step.open.get(path)?.mode === old.mode ? [diff, old, fresh] : undefined;
}

/** Upstream moved the lines within the file, so that git lost track, but each hunk has one place only. */
async function byUniqueContext(_means: Means, conflict: Conflict): Promise<Settlement | undefined> {
  const [diff, old, fresh] = (await plainEdit(conflict)) ?? [];
  if (!diff || !old || !fresh) return undefined;
  const { content, unclear } = placeHunks(diff, fresh.content, old.content);
  return unclear.length === 0 ? { state: { ...fresh, content } } : undefined;
}

/** Upstream has some hunks word for word, and also changed the lines next to them. The other hunks merge. */
async function byTakenHunks({ bench }: Means, conflict: Conflict): Promise<Settlement | undefined> {
  const [diff, old, fresh] = (await plainEdit(conflict)) ?? [];
  if (!diff || !old || !fresh) return undefined;
  const rest = diff.hunks.filter((hunk) => !isTaken(hunk, old.content, fresh.content));
  if (rest.length === 0) return { state: fresh };
  const content = rest.length < diff.hunks.length && applySome(old.content, diff, rest);
  if (!content) return undefined;
  const { step, tree, path } = conflict;
  const [merge] = await mergeAll(bench, step.before, [{ ours: tree, theirs: new Map([[path, { ...old, content }]]) }]);
  return merge?.conflicts.size === 0 ? { state: await tree.with(merge.changes).file(path) } : undefined;
}

/** Upstream changed only the blanks at the end of lines that the patch removes anyway. */
async function byTrailingBlanks({ bench }: Means, conflict: Conflict): Promise<Settlement | undefined> {
  const [diff, old, fresh] = (await plainEdit(conflict)) ?? [];
  if (!diff || !old || !fresh) return undefined;
  const content = withOldBlanks(diff, old.content, fresh.content);
  if (content === fresh.content) return undefined;
  const { step, tree, path } = conflict;
  const ours = tree.with(new Map([[path, { ...fresh, content }]]));
  const [merge] = await mergeAll(bench, step.before, [{ ours, theirs: new Map([[path, step.open.get(path)]]) }]);
  return merge?.conflicts.size === 0 ? { state: await ours.with(merge.changes).file(path) } : undefined;
}

/** Upstream has what this patch and later ones together make of the file. */
async function byLaterPatches({ bench, steps }: Means, conflict: Conflict): Promise<Settlement | undefined> {
  const { step, tree, path } = conflict;
  const old = await step.before.file(path);
  const later = steps.slice(steps.indexOf(step) + 1).filter(({ open }) => open.has(path));
  const jobs = later.map(({ open }) => ({ ours: tree, theirs: new Map([[path, open.get(path)]]) }));
  const merges = await mergeAll(bench, step.before, jobs);
  const last = later.findIndex(({ open }, index) => changesNothing(merges[index]) && !sameFile(old, open.get(path)));
  if (last < 0) return undefined;
  for (const { open } of later.slice(0, last + 1)) open.delete(path);
  return { state: await tree.file(path) };
}

/** Upstream took the change, and went on to edit those lines. */
async function byHistory({ trees, history }: Means, { step, tree, path }: Conflict): Promise<Settlement | undefined> {
  const upstreamCommit = await history.commitThatTook(step, path, (await trees.entry(tree.commit, path))?.id);
  return upstreamCommit ? { state: await tree.file(path), upstreamCommit } : undefined;
}

/** With this many files left in conflict, the patch needs a person anyway, and the costly searches stop. */
const mostFailures = 5;

/** Resolves the files whose conflict leaves no doubt. */
export async function settle(
  means: Means,
  { step, tree }: Omit<Conflict, 'path'>,
  merge: Merge,
): Promise<Merge & Pick<Settlement, 'upstreamCommit'>> {
  const [changes, conflicts] = [new Map(merge.changes), new Map(merge.conflicts)];
  let upstreamCommit: string | undefined;
  let failures = 0;
  for (const path of [...conflicts.keys()].filter((candidate) => step.open.has(candidate))) {
    for (const method of failures < mostFailures
      ? [byUniqueContext, byLaterPatches, byHistory, byTakenHunks, byTrailingBlanks]
      : [byUniqueContext]) {
      const settlement = await method(means, { step, tree, path });
      if (!settlement) continue;
      changes.set(path, settlement.state);
      conflicts.delete(path);
      upstreamCommit ??= settlement.upstreamCommit;
      break;
    }
    if (conflicts.has(path)) failures++;
  }
  return { changes, conflicts, ...(upstreamCommit && { upstreamCommit }) };
}
