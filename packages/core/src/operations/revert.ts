// Takes an operation back through the ordinary effects, which makes the undo an operation like any other.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isWithin } from '../effects/confine.ts';
import { copyExactly } from '../effects/file-changes.ts';
import { readConfig } from '../effects/git-changes.ts';
import type { ConfigStep } from '../effects/steps.ts';
import { Rescue } from '../effects/undo/rescue.ts';
import { lstatIfPresent, namesIn } from '../files.ts';
import { nameOf } from '../repository/path-states.ts';
import type { Repository } from '../repository/types.ts';
import { requireNothingUnfinished } from '../repository/unfinished.ts';
import { listSome } from '../text/format.ts';
import { checkOut, stageStates, type Reverting } from './checkout.ts';
import { haveSameContent, isRecord, isSmallFile } from './content.ts';
import type { FileChange, Net } from './net.ts';
import { planRefs, shortName, type RefsPlan } from './plan-refs.ts';
import { planWorkTree, type WorkTreePlan } from './plan-work-tree.ts';

export interface Plan {
  readonly net: Net;
  readonly refs: RefsPlan;
  readonly workTree: WorkTreePlan;
  readonly config: readonly ConfigStep[];
  /** What the user has done since that only force can pass. */
  readonly obstacles: readonly string[];
}

export async function planReversal(repository: Repository, net: Net): Promise<Plan> {
  requireNothingUnfinished(repository);
  const refs = await planRefs(repository, net);
  const workTree = await planWorkTree(repository, net, refs);
  const { editedFiles, editedEntries } = workTree;
  const edited = new Set([
    ...editedFiles.map((path) => relative(repository.root, path)),
    ...[...editedEntries.keys()].map(nameOf),
  ]);
  const obstacles = [...refs.obstacles, ...workTree.obstacles];
  if (edited.size > 0) obstacles.push(`there are later changes to ${listSome([...edited])}`);
  const config = [...net.config.values()];
  for (const { key, from, to } of config) {
    const now = String(await readConfig(repository, key));
    if (now !== String(from) && now !== String(to)) obstacles.push(`git's setting ${key} has become '${now}' since`);
  }
  return { net, refs, workTree, config, obstacles };
}

async function rescueEdits(
  { repository, log }: Reverting,
  { editedFiles, editedEntries }: WorkTreePlan,
): Promise<void> {
  const rescue = new Rescue(join(repository.commonDir, 'gbp'));
  for (const path of editedFiles)
    rescue.keep(path, isWithin(path, repository.root) ? relative(repository.root, path) : path);
  for (const [key, state] of editedEntries) {
    const blob = await repository.readObject(state.split(' ')[1] ?? '');
    if (blob) rescue.keepContent(blob.content, `${nameOf(key)}.staged`);
  }
  rescue.report(log);
}

async function restoreFile({ effects, repository }: Reverting, { path, first: { backup } }: FileChange): Promise<void> {
  if (effects.dryRun && isRecord(repository, path)) return;
  if (!backup) return effects.remove(path);
  const [old, now] = [lstatIfPresent(backup), lstatIfPresent(path)];
  if (!old || haveSameContent(path, backup)) return;
  if (old.isDirectory() && !now && namesIn(backup).length === 0) return effects.makeDirectory(path);
  if (isSmallFile(old) && (now?.isFile() ?? true))
    return effects.writeFile(path, readFileSync(backup), { mode: Number(old.mode) & 0o7777 });
  const copy = join(effects.temporaryDirectory(repository.commonDir), 'old');
  if (!effects.dryRun) copyExactly(backup, copy);
  await effects.move(copy, path);
}

/** Call it inside a transaction. Whatever is in the way is kept: commits under a backup ref, and edits as a copy. */
export async function applyReversal(
  context: Reverting,
  { net, refs, workTree, config }: Plan,
  reason: string,
): Promise<void> {
  const { effects, log } = context;
  const { now, then } = refs.head;
  if (!effects.dryRun) await rescueEdits(context, workTree);
  // All that the next run could not complete after a kill goes before the refs.
  for (const file of workTree.files) await restoreFile(context, file);
  for (const { key, from } of config) await effects.setConfig(key, from);
  const late = refs.updates.filter(({ ref }) => ref === now && then !== now);
  const early = [...refs.backups, ...refs.updates.filter((update) => !late.includes(update))];
  if (early.length > 0) await effects.updateRefs(early, reason);
  if (workTree.checkout) await checkOut(context, workTree.checkout);
  await stageStates(context, workTree.index);
  if (then !== now) await effects.setHead(shortName(then));
  if (late.length > 0) await effects.updateRefs(late, reason);
  for (const path of net.directories.toReversed())
    if (lstatIfPresent(path)?.isDirectory() && namesIn(path).length === 0) await effects.remove(path);
  if (refs.backups.length > 0 && !effects.dryRun)
    log.warn(`A backup is at ${listSome(refs.backups.map(({ ref }) => ref))}`);
}
