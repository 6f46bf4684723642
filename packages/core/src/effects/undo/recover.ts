import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from '../../log/logger.ts';
import type { Repository } from '../../repository/types.ts';
import type { Journal, Step } from '../journal.ts';
import { pause } from '../lock.ts';
import { removeTree } from '../scratch.ts';
import { Rescue } from './rescue.ts';
import { undoStep, type Undoing } from './undo.ts';

type Opener = Undoing['open'];

const orphanPatience = 3000;

/** Undoes the steps from `offset` on, the last first. Each is struck off when done, so a kill here loses nothing. */
export async function rollBack(
  journal: Journal,
  offset: number,
  open: Opener,
  log: Logger,
  afterKill = false,
): Promise<void> {
  const entries = journal.read().entries.filter((entry) => entry.offset >= offset);
  const rescue = new Rescue(journal.stateDirectory);
  if (entries.length > 0 && !afterKill) log.warn('Undoing the changes of this run');
  try {
    for (const { step, offset: start } of entries.reverse()) {
      await undoStep(step, { open, rescue, afterKill });
      if (step.kind === 'file' && step.backup) removeTree(step.backup);
      journal.truncate(start);
    }
  } finally {
    rescue.report(log);
  }
}

function gitLocksOf(step: Step, { gitDir, commonDir }: Repository): string[] {
  if (step.kind === 'tree') return [join(gitDir, 'index.lock')];
  if (step.kind === 'index') {
    const partial = readdirSync(gitDir).filter((name) => /^next-index-\d+\.lock$/.test(name));
    return ['index.lock', ...partial].map((name) => join(gitDir, name));
  }
  const refs = step.kind === 'refs' ? ['packed-refs', ...step.updates.map(({ ref }) => ref)] : [];
  return [join(gitDir, 'HEAD.lock'), ...refs.map((ref) => join(commonDir, `${ref}.lock`))];
}

/** A git that outlived the killed run gets time to finish. One that died with it left its locks behind. */
async function clearGitLocks(steps: readonly Step[], open: Opener): Promise<void> {
  const locks: string[] = [];
  for (const step of steps) if ('root' in step) locks.push(...gitLocksOf(step, await open(step.root)));
  const deadline = Date.now() + orphanPatience;
  while (locks.some((lock) => existsSync(lock)) && Date.now() < deadline) await pause(25);
  for (const lock of locks) rmSync(lock, { force: true });
}

/** Whether the user has committed or switched branches since, and so built on what the killed run left. */
async function hasMovedOn(steps: readonly Step[], open: Opener): Promise<boolean> {
  const updates = steps.flatMap((step) => (step.kind === 'refs' ? step.updates : []));
  const heads = steps.flatMap((step) => (step.kind === 'head' ? [step.from, step.to] : []));
  for (const step of steps) {
    if (!('root' in step)) continue;
    const repository = await open(step.root);
    const branch = await repository.currentBranch();
    const head = branch ? `refs/heads/${branch}` : await repository.resolve('HEAD');
    const expectedHead = heads.includes(head ?? '');
    if (step.kind === 'head' && !expectedHead) return true;
    if (step.kind === 'tree') {
      const commit = await repository.resolve('HEAD');
      const known = [step.head, step.from, step.to, ...updates.flatMap(({ from, to }) => [from, to])];
      if (!known.includes(commit) || (!expectedHead && branch !== step.branch)) return true;
    }
    for (const { ref } of step.kind === 'refs' ? step.updates : []) {
      const id = await repository.resolve(ref);
      if (!updates.some((update) => update.ref === ref && (update.from === id || update.to === id))) return true;
    }
  }
  return false;
}

/** Deals with the journal of a killed run. The caller holds the lock. */
export async function recover(journal: Journal, open: Opener, log: Logger): Promise<void> {
  const { title, entries } = journal.read();
  const steps = entries.map(({ step }) => step);
  if (steps.length === 0) return;
  const reachable = steps.every((step) => !('root' in step) || existsSync(step.root));
  if (reachable) await clearGitLocks(steps, open);
  if (reachable && !(await hasMovedOn(steps, open))) {
    log.warn(`'${title}' was interrupted; undoing what it had done`);
    await rollBack(journal, 0, open, log, true);
    return;
  }
  log.warn(`'${title}' was interrupted, and the repository has changed since; leaving it as it is`);
  const rescue = new Rescue(journal.stateDirectory);
  for (const step of steps) if (step.kind === 'file') rescue.keep(step.backup, step.path);
  rescue.report(log);
}
