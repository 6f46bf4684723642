import { posix } from 'node:path';
import type { Bytes } from '../bytes.ts';
import type { PatchedTree } from '../queue/patched-tree.ts';
import { mergeAll, type Merge, type MergeJob } from './merge.ts';
import { sameFile, type Step } from './steps.ts';
import type { Workbench } from './workbench.ts';

/** Whether upstream left alone all that the patch touches, the directories of its new files included. */
async function isUndisturbed({ before, open }: Step, tree: PatchedTree): Promise<boolean> {
  const verdicts = [...open.keys()].map(async (path) => {
    const [old, fresh] = await Promise.all([before.file(path), tree.file(path)]);
    if (old ?? fresh) return sameFile(old, fresh);
    const places = [path, posix.dirname(path)];
    const obstacles = await Promise.all([before, tree].flatMap((side) => places.map((at) => side.obstacleTo(at))));
    return obstacles[0] === obstacles[2] && obstacles[1] === obstacles[3];
  });
  return (await Promise.all(verdicts)).every(Boolean);
}

/** Whether the patch only edits plain files that upstream left where they were. No rename can then affect it. */
async function editsInPlace({ before, open }: Step, tree: PatchedTree): Promise<boolean> {
  const states = await Promise.all([...open.keys()].flatMap((path) => [before.file(path), tree.file(path)]));
  return [...states, ...open.values()].every((state) => state?.mode.startsWith('100'));
}

function partOf({ changes, conflicts }: Merge, { open }: Step): Merge {
  const isOwn = ([path]: readonly [Bytes, unknown]): boolean => open.has(path);
  return { changes: new Map([...changes].filter(isOwn)), conflicts: new Map([...conflicts].filter(isOwn)) };
}

/** Merges patches in turn. Those that share no file with one before them are merged ahead, all at once. */
export class Merger {
  private readonly ahead = new Map<Step, { readonly merge: Merge; readonly ours: PatchedTree }>();

  constructor(
    private readonly bench: Workbench,
    private readonly steps: readonly Step[],
    private readonly label: string,
  ) {}

  async merge(step: Step, tree: PatchedTree): Promise<Merge> {
    if (!this.isCurrent(step, tree)) {
      const undisturbed = await isUndisturbed(step, tree);
      if (undisturbed) return { changes: step.open, conflicts: new Map() };
      await this.mergeFrom(step, tree);
    }
    return this.ahead.get(step)?.merge ?? { changes: new Map(), conflicts: new Map() };
  }

  /** Through a rename, patches can come to share a file that they did not share before. */
  private isCurrent(step: Step, { changes }: PatchedTree): boolean {
    const known = this.ahead.get(step);
    if (!known) return false;
    const { merge, ours } = known;
    return [...step.open.keys(), ...merge.changes.keys(), ...merge.conflicts.keys()].every(
      (path) => ours.changes.has(path) === changes.has(path) && ours.changes.get(path) === changes.get(path),
    );
  }

  private async mergeFrom(first: Step, ours: PatchedTree): Promise<void> {
    const touched = new Set<Bytes>();
    const independent = this.steps.slice(this.steps.indexOf(first)).filter((step) => {
      const paths = [...(step.applied?.changes.keys() ?? [])];
      const isFree = !paths.some((path) => touched.has(path));
      for (const path of paths) touched.add(path);
      return isFree && !this.isCurrent(step, ours);
    });
    const undisturbed = await Promise.all(independent.map((step) => isUndisturbed(step, ours)));
    const batch = independent.filter((_, index) => !undisturbed[index]);
    const inPlace = await Promise.all(batch.map((step) => editsInPlace(step, ours)));
    // One merge serves all of those, since each file of its result belongs to one patch.
    const groups = [
      batch.filter((_, index) => inPlace[index]),
      ...batch.filter((_, index) => !inPlace[index]).map((step) => [step]),
    ].filter((group) => group.length > 0);
    const merges = await mergeAll(
      this.bench,
      first.before,
      groups.map((group) => this.jobFor(group, ours)),
    );
    for (const [index, merge] of merges.entries()) {
      const group = groups[index] ?? [];
      for (const step of group) this.ahead.set(step, { merge: group.length > 1 ? partOf(merge, step) : merge, ours });
    }
  }

  private jobFor(group: readonly Step[], ours: PatchedTree): MergeJob {
    const ownerOf = (path: Bytes): Step | undefined => group.find(({ open }) => open.has(path)) ?? group[0];
    const theirs = new Map(group.flatMap(({ open }) => [...open]));
    return { ours, theirs, labels: (path) => ['before', this.label, ownerOf(path)?.name ?? ''] };
  }
}
