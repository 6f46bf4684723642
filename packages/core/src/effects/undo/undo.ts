import { existsSync, readdirSync, renameSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { lstatIfPresent } from '../../files.ts';
import { backupRef } from '../../repository/backup.ts';
import * as paths from '../../repository/path-states.ts';
import type { Repository } from '../../repository/types.ts';
import { pathspecs } from '../commit.ts';
import { fingerprint } from '../file-changes.ts';
import { isObjectId, moveRefs, pointHead, readConfig, readHead, writeConfig } from '../git-changes.ts';
import type { Journal } from '../journal.ts';
import { removeAbandoned, removeTree } from '../scratch.ts';
import { isChange, type Change, type FileStep, type IndexStep } from '../steps.ts';
import type { RefUpdate } from '../types.ts';
import { findCommit } from './forward.ts';
import { undoIntegration } from './integration.ts';
import { Rescue, type Undoing } from './rescue.ts';
import { undoTree } from './tree.ts';

function hasNewerContent(directory: Buffer, time: bigint): boolean {
  return readdirSync(directory, 'buffer').some((name) => {
    const path = Buffer.concat([directory, Buffer.from('/'), name]);
    const stats = lstatIfPresent(path);
    return stats && (stats.ctimeNs > time || (stats.isDirectory() && hasNewerContent(path, time)));
  });
}

function undoFile({ path, backup, before, after, time }: FileStep, { rescue, afterKill }: Undoing): void {
  const current = fingerprint(path);
  if (current === before || (backup && !lstatIfPresent(backup))) return;
  if (!existsSync(dirname(path))) {
    rescue.keep(backup, path);
    return;
  }
  const wasWorkedIn = afterKill && time && current === after && hasNewerContent(Buffer.from(path), BigInt(time));
  if (wasWorkedIn || (current !== undefined && current !== after)) {
    rescue.keep(afterKill ? backup : path, path);
    if (afterKill) return;
  }
  if (!backup || lstatIfPresent(path)?.isDirectory() || lstatIfPresent(backup)?.isDirectory()) removeTree(path);
  if (backup) renameSync(backup, path);
}

async function keepCommit(repository: Repository, name: string, to: string, { log }: Undoing): Promise<void> {
  const ref = backupRef(name.replace(/^refs\/(heads\/)?/, ''), to);
  await moveRefs(repository, [{ ref, from: await repository.resolve(ref), to }], 'undo');
  log.warn(`What was committed meanwhile is kept at ${ref}`);
}

async function undoRefs(repository: Repository, updates: readonly RefUpdate[], undoing: Undoing): Promise<void> {
  const reversed: RefUpdate[] = [];
  for (const { ref, from, to } of updates) {
    const now = await repository.resolve(ref);
    if (now && now !== from && now !== to) await keepCommit(repository, ref, now, undoing);
    if (now !== from) reversed.push({ ref, from: now, to: from });
  }
  await moveRefs(repository, reversed, 'undo');
}

async function undoIndex(repository: Repository, step: IndexStep, { afterKill }: Undoing): Promise<void> {
  const [before, after] = [paths.parseIndex(step.entries), paths.parseIndex(step.after ?? '')];
  const added =
    step.paths.length > 0 ? await paths.listPaths(repository, ['ls-files', '-z', ...pathspecs(step.paths)]) : [];
  const index = await paths.readIndex(repository);
  let keys = [...new Set([...before.keys(), ...added])].filter((key) => index.get(key) !== before.get(key));
  if (afterKill) {
    // The entry is ours if it is the one that we gave, or that of a file which has not changed since.
    const files = await paths.readFiles(repository, index, keys);
    const isOld = (key: string): boolean =>
      !step.time || (paths.statFile(repository, key)?.ctimeNs ?? 0n) <= BigInt(step.time);
    keys = keys.filter((key) => (index.get(key) ?? '') === (after.get(key) ?? (isOld(key) && files.get(key))));
  }
  await paths.writeIndex(repository, new Map(keys.map((key) => [key, before.get(key) ?? ''])));
}

/** Safe to repeat, and safe for a step that never began or stopped half way. */
export async function undoStep(step: Change, undoing: Undoing): Promise<void> {
  if (step.kind === 'file') {
    undoFile(step, undoing);
    return;
  }
  if (step.kind === 'directory') {
    removeAbandoned(step.path);
    if (existsSync(step.path) && readdirSync(step.path).length === 0) rmdirSync(step.path);
    return;
  }
  const repository = await undoing.open(step.root);
  if (step.kind === 'refs') {
    const [made = step] = step.subject === undefined ? [] : await findCommit(repository, step);
    return undoRefs(repository, made.updates, undoing);
  }
  if (step.kind === 'tree') return undoTree(repository, step, undoing);
  if (step.kind === 'integration') return undoIntegration(repository, step, undoing);
  if (step.kind === 'index') return undoIndex(repository, step, undoing);
  if (step.kind === 'config') {
    if (String(await readConfig(repository, step.key)) === String(step.to))
      await writeConfig(repository, step.key, step.from);
    return;
  }
  const head = await readHead(repository);
  if (isObjectId(head) && head !== step.from && head !== step.to) await keepCommit(repository, 'HEAD', head, undoing);
  if (head !== step.from) await pointHead(repository, head, step.from);
}

/** Undoes a live run's steps from `start` on, the last first. Each is struck off when done, so a kill loses nothing. */
export async function rollBack(
  journal: Journal,
  start: number,
  { open, log, announce }: Pick<Undoing, 'open' | 'log'> & { readonly announce: () => void },
): Promise<void> {
  const { steps, offsets } = journal.read();
  const rescue = new Rescue(journal.stateDirectory);
  try {
    for (const [position, step] of [...steps.entries()].reverse()) {
      const offset = offsets[position] ?? 0;
      if (offset < start) break;
      if (isChange(step)) {
        announce();
        await undoStep(step, { open, log, rescue, afterKill: false });
      }
      if (step.kind === 'file' && step.backup) removeTree(step.backup);
      journal.truncate(offset);
    }
    // A full disk may have left half a line, which would spoil the next one.
    journal.truncate(start);
  } finally {
    rescue.report(log);
  }
}
