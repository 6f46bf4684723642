import { existsSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { lstatIfPresent } from '../../files.ts';
import type { Logger } from '../../log/logger.ts';
import { unfinishedCommand } from '../../repository/unfinished.ts';
import type { FileStep, Journal, Step } from '../journal.ts';
import { removeTree } from '../scratch.ts';
import { isHalfDone } from './integration.ts';
import { Rescue } from './rescue.ts';
import { undoStep, type Undoing } from './undo.ts';

type Opener = Undoing['open'];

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
      await undoStep(step, { open, log, rescue, afterKill });
      if (step.kind === 'file' && step.backup) removeTree(step.backup);
      journal.truncate(start);
    }
    // A full disk may have left half a line, which would spoil the next one.
    journal.truncate(offset);
  } finally {
    rescue.report(log);
  }
}

/** Whether the user has committed, merged or switched branches since, and so built on what the killed run left. */
async function hasMovedOn(steps: readonly Step[], open: Opener): Promise<boolean> {
  const updates = steps.flatMap((step) => (step.kind === 'refs' ? step.updates : []));
  const heads = steps.flatMap((step) => (step.kind === 'head' ? [step.from, step.to] : []));
  for (const step of steps) {
    if (!('root' in step)) continue;
    const repository = await open(step.root);
    const isOurs = step.kind === 'integration' ? await isHalfDone(repository, step) : !unfinishedCommand(repository);
    if (!isOurs) return true;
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

/** Whether git has the old content anyway, in a commit that the killed run set out from. */
async function isCommitted({ path, backup }: FileStep, steps: readonly Step[], open: Opener): Promise<boolean> {
  const step = steps.find((other) => other.kind === 'refs');
  const commit = step?.updates[0]?.from;
  if (!commit || !backup || !lstatIfPresent(backup)?.isFile() || !path.startsWith(`${step.root}/`)) return false;
  const committed = await (await open(step.root)).readFile(commit, relative(step.root, path));
  return committed?.equals(readFileSync(backup)) ?? false;
}

/** Deals with the journal of a killed run. The caller holds the lock. */
export async function recover(journal: Journal, open: Opener, log: Logger): Promise<void> {
  const { title, entries, isDisplaced } = journal.read();
  const steps = entries.map(({ step }) => step);
  if (steps.length === 0) return;
  const reachable = !isDisplaced && steps.every((step) => !('root' in step) || existsSync(step.root));
  if (reachable && !(await hasMovedOn(steps, open))) {
    log.warn(`'${title}' was interrupted; undoing what it had done`);
    await rollBack(journal, 0, open, log, true);
    return;
  }
  log.warn(`'${title}' was interrupted, and the repository has changed since; leaving it as it is`);
  const rescue = new Rescue(journal.stateDirectory);
  for (const step of steps) {
    if (step.kind === 'file' && !(reachable && (await isCommitted(step, steps, open))))
      rescue.keep(step.backup, step.path);
  }
  rescue.report(log);
}
