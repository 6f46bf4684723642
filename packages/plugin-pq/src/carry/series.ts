import type { Context } from '@gbp-ts/core';
import { toBytes, type Bytes } from '../bytes.ts';
import { parseDiffs } from '../diff/parse.ts';
import type { FileDiff } from '../diff/types.ts';
import { editsFor, writeEdits } from '../export/write.ts';
import { PatchedTree } from '../queue/patched-tree.ts';
import { CommittedFiles } from '../series/committed.ts';
import { SizeLimit } from '../size-limit.ts';
import { changedLines, shareUpstream } from './describe.ts';
import { History } from './history.ts';
import { Merger } from './merger.ts';
import { carryPatch, type Carrier, type Verdict } from './patch.ts';
import { rewritePatches } from './refresh.ts';
import { replayOnBest, type Step } from './steps.ts';
import { prepareStop } from './stop.ts';
import { readAhead, RememberedTrees } from './trees.ts';
import type { Carried, CarryRequest, PatchFate } from './types.ts';
import { Workbench } from './workbench.ts';

interface Passage extends Verdict {
  readonly step: Step;
  /** The new sources with the earlier patches. */
  readonly tree: PatchedTree;
}

async function carryEach(carrier: Carrier, start: PatchedTree, pastConflicts: boolean): Promise<Passage[]> {
  const passages: Passage[] = [];
  const unresolved = new Map<Bytes, string>();
  let tree = start;
  for (const step of carrier.steps) {
    const { fate, merge } = await carryPatch(carrier, step, tree);
    const paths = [...step.open.keys(), ...merge.changes.keys(), ...merge.conflicts.keys()];
    const dependsOn = paths.map((path) => unresolved.get(path)).find(Boolean);
    passages.push({ step, tree, merge, fate: { ...fate, ...(dependsOn && { dependsOn }) } });
    if (fate.conflict && !pastConflicts) break;
    for (const path of merge.conflicts.keys()) unresolved.set(path, step.name);
    tree = tree.with(new Map([...merge.changes].filter(([path]) => !merge.conflicts.has(path))));
  }
  return passages;
}

/** Tells a patch that has shrunk, because upstream took some of it, from one that has only moved. */
async function finalFate({ fate, step, tree, merge }: Passage, text: Buffer | undefined): Promise<PatchFate> {
  if (fate.reason !== 'moved' || !text) return fate;
  const size = (diffs: readonly FileDiff[]): number =>
    changedLines(diffs, '+').length + changedLines(diffs, '-').length;
  const hasShrunk = size(parseDiffs(toBytes(text), 1)) < size(step.patch.diffs);
  const isPart =
    hasShrunk && (merge.changes.size < step.open.size || (await shareUpstream(step, tree, merge)).linesUpstream > 0);
  return isPart || fate.upstreamCommit ? { ...fate, reason: 'part' } : fate;
}

export async function carrySeries(
  context: Pick<Context, 'repository' | 'effects' | 'env'>,
  request: CarryRequest,
): Promise<Carried> {
  const { repository } = context;
  const trees = new RememberedTrees(repository, new SizeLimit(context.env));
  const open = async (revision: string): Promise<PatchedTree> =>
    new PatchedTree(trees, (await repository.resolve(`${revision}^{tree}`)) ?? revision);
  const start = await open(request.onto);
  const files = new CommittedFiles(repository, trees, start.commit);
  const series = await files.series();
  const patches = await files.listedPatches(series);
  const bases = await Promise.all(request.from.map(open));
  await readAhead(patches, [...bases.slice(0, 1), start]);
  const steps = await replayOnBest(patches, bases);
  const bench = new Workbench(context);
  const carrier: Carrier = {
    ...{ repository, trees, bench, steps },
    merger: new Merger(bench, steps, request.label),
    history: new History(bench, trees, request.history),
    resolutions: new Map(Object.entries(request.resolutions ?? {})),
  };

  const passages = await carryEach(carrier, start, request.pastConflicts === true);
  const carriages = passages.map(({ step: { patch }, fate: { fate }, merge }) => {
    const changes = new Map([...merge.changes].filter(([path]) => !merge.conflicts.has(path)));
    return { patch, changes, isRewritten: fate === 'refreshed' };
  });
  const texts = await rewritePatches(bench, start, carriages);
  const fates = await Promise.all(passages.map((passage) => finalFate(passage, texts.get(passage.step.patch))));
  const names = new Set(steps.map(({ name }) => name));
  const unlisted = [...carrier.resolutions.keys()]
    .filter((name) => !names.has(name))
    .map((name): PatchFate => ({ name, fate: 'dropped', reason: 'skipped' }));
  const stopped = request.pastConflicts ? undefined : passages.find(({ fate }) => fate.conflict);

  async function write(): Promise<string[]> {
    const before = series.entries.map((entry, index) => ({ entry, patch: patches[index] }));
    const after = before.flatMap(({ entry, patch }, index) => {
      if (!patch || fates[index]?.fate === 'dropped') return [];
      return [{ entry, path: entry.path, content: texts.get(patch) ?? patch.content, rewritten: texts.has(patch) }];
    });
    const edits = await editsFor(files, { series, before, after });
    await writeEdits(context, edits);
    return [...edits.keys()];
  }
  return {
    patches: [...unlisted, ...fates],
    stop: stopped && (await prepareStop(repository, stopped.tree, stopped.merge)),
    write,
  };
}
