import type { Repository } from '@gbp-ts/core';
import { toBytes, toText } from '../bytes.ts';
import type { Changes, PatchedTree } from '../queue/patched-tree.ts';
import { mergeWithoutBase } from './baseless.ts';
import { describeConflict } from './describe.ts';
import type { Merge } from './merge.ts';
import type { Merger } from './merger.ts';
import { settle, type Means } from './settle.ts';
import { effective, sameFile, tryPatch, type Step } from './steps.ts';
import type { PatchFate } from './types.ts';

export interface Carrier extends Means {
  readonly repository: Repository;
  readonly merger: Merger;
  readonly resolutions: ReadonlyMap<string, string>;
}

/** What becomes of one patch. */
export interface Verdict {
  readonly fate: PatchFate;
  readonly merge: Merge;
}

async function readResolution({ repository, trees }: Carrier, commit: string): Promise<Changes> {
  const changes = (await repository.diffTrees(`${commit}^`, commit)).map(async ({ path, after }) => {
    const name = toBytes(path);
    const content = after && (await trees.content(after, toText(name)));
    return [name, after && content ? { mode: after.mode, content } : undefined] as const;
  });
  return new Map(await Promise.all(changes));
}

/** What the patch does as it is written, if dpkg-source takes it as well as it did before. */
async function asWritten({ patch, applied }: Step, tree: PatchedTree): Promise<Changes | undefined> {
  const result = await tryPatch(patch, tree);
  return result && result.warnings.length <= (applied?.warnings.length ?? 0)
    ? effective(tree, result.changes)
    : undefined;
}

const sameChanges = (left: Changes, right: Changes): boolean =>
  left.size === right.size && [...left].every(([path, state]) => right.has(path) && sameFile(state, right.get(path)));

/** Git would move a new file along with its directory, but only as a proposal. */
const onlyProposesMoves = ({ open }: Step, { conflicts }: Merge): boolean =>
  [...conflicts].every(([path, stages]) => !open.has(path) && stages.length === 1 && stages[0]?.stage === 3);

export async function carryPatch(carrier: Carrier, step: Step, tree: PatchedTree): Promise<Verdict> {
  const { name } = step;
  const resolution = carrier.resolutions.get(name);
  const written = await asWritten(step, tree);
  const clean = (changes: Changes): Merge => ({ changes, conflicts: new Map() });
  const merge: Merge & { upstreamCommit?: string } = step.applied
    ? await settle(carrier, { step, tree }, await carrier.merger.merge(step, tree))
    : await mergeWithoutBase(step, tree);

  if (merge.conflicts.size > 0 && !resolution) {
    if (written && onlyProposesMoves(step, merge)) return { fate: { name, fate: 'kept' }, merge: clean(written) };
    return { fate: { name, fate: 'conflict', conflict: await describeConflict(step, tree, merge) }, merge };
  }
  const resolved = resolution ? await readResolution(carrier, resolution) : undefined;
  // The user mended the patch file itself, so that it fits the new sources and no longer the old ones.
  const mended = resolved && !step.applied && written;
  const changes = await effective(tree, mended && resolved.size === 0 ? mended : (resolved ?? merge.changes));
  if (written && !mended && sameChanges(written, changes))
    return { fate: { name, fate: 'kept' }, merge: clean(changes) };
  const { upstreamCommit } = resolution ? {} : merge;
  const fate: PatchFate =
    changes.size === 0
      ? { name, fate: 'dropped', reason: resolution ? 'skipped' : 'upstream' }
      : { name, fate: 'refreshed', reason: resolution ? 'resolved' : 'moved' };
  return { fate: { ...fate, ...(upstreamCommit && { upstreamCommit }) }, merge: clean(changes) };
}
