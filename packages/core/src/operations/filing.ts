import { renameSync } from 'node:fs';
import type { Journal, JournalContent } from '../effects/journal.ts';
import { isChange, type Step } from '../effects/steps.ts';
import { errorMessage } from '../errors.ts';
import { readLimit } from '../limits.ts';
import type { Logger } from '../log/logger.ts';
import type { Environment } from '../process/types.ts';
import type { Repository } from '../repository/types.ts';
import { forget, gatherBackups, listEntries, nextEntry, readEntries, surplus } from './log.ts';

export interface FilingSettings {
  readonly stateDirectory: string;
  readonly log: Logger;
  readonly env: Environment;
  /** Outside a repository there is no log. */
  readonly root: string | undefined;
  readonly repository: () => Repository;
}

export const keepsLog = ({ root, env }: FilingSettings): boolean =>
  root !== undefined && readLimit(env, 'GBPTS_MAX_UNDO_OPERATIONS') > 0;

let issued = 0;
export const newOperation = (): string => `${Date.now().toString(36)}-${process.pid}-${++issued}`;

/** An undo or a redo is an operation too, whose id names the one that it is about. */
export const reversalId = (own: string, direction: 'undo' | 'redo', target: string): string =>
  `${own}~${direction}~${target}`;

export function parseReversal(operation: string): { direction: string; target: string } | undefined {
  const [, direction, target] = /^[^~]+~(undo|redo)~(.+)/.exec(operation) ?? [];
  return direction && target ? { direction, target } : undefined;
}

/** Whether a step may have left an object that no ref leads to. Most only add a commit, which shows at a glance. */
async function mayDrop(repository: Repository, step: Step): Promise<boolean> {
  if (step.kind === 'index') return (step.loose?.length ?? 0) > 0;
  if (step.kind === 'head') return !step.from.startsWith('refs/');
  const read = async (id: string | undefined): Promise<string> =>
    String(id && (await repository.readObject(id))?.content);
  if (step.kind === 'tree')
    return !(await Promise.all([step.from, step.to].map(read))).every((text) => text.startsWith('tree '));
  for (const { from, to } of step.kind === 'refs' ? step.updates : [])
    if (from && from !== to && !(await read(to)).includes(`\nparent ${from}\n`)) return true;
  return false;
}

/** Brings the log's refs in step with it, if steps that come or go bear on them. */
async function updateHolds(
  settings: FilingSettings,
  changed: readonly Step[],
  unfiled: readonly Step[],
  always = false,
): Promise<void> {
  const repository = settings.repository();
  try {
    if (!always && !(await Promise.all(changed.map((step) => mayDrop(repository, step)))).includes(true)) return;
    const logged = readEntries(listEntries(settings.stateDirectory)).flatMap(({ steps }) => steps);
    await (await import('./hold.ts')).holdObjects(repository, [...logged, ...unfiled]);
  } catch (error) {
    settings.log.warn(`'git gc' may remove what 'gbp undo' needs: ${errorMessage(error)}`);
  }
}

/** Keeps the log within its bounds, and returns the steps that went. */
export function prune({ env }: FilingSettings, newest: Journal): Step[] {
  const old = surplus(env, newest);
  const steps = readEntries(old).flatMap((entry) => entry.steps);
  old.forEach(forget);
  return steps;
}

/** Moves a journal into the log. What it holds has happened, so a failure here is only worth a warning. */
export async function fileAway(
  settings: FilingSettings,
  journal: Journal,
  { steps, operation: first = newOperation() }: JournalContent,
  isInterrupted = false,
): Promise<Journal | undefined> {
  const operation = steps.findLast((step) => step.kind === 'join')?.operation ?? first;
  // An undo that found nothing left to do counts too, or the next one could not go further back.
  const isReversal = parseReversal(operation) !== undefined;
  let entry: Journal | undefined;
  try {
    if (!(isReversal || steps.some(isChange)) || !(keepsLog(settings) || (isInterrupted && settings.root)))
      return undefined;
    gatherBackups(journal, steps);
    await updateHolds(settings, steps, steps, isReversal);
    const next = nextEntry(settings.stateDirectory, operation, isInterrupted);
    renameSync(journal.directory, next.directory);
    entry = next;
    await updateHolds(settings, prune(settings, entry), []);
  } catch (error) {
    settings.log.warn(`Cannot keep the log for 'gbp undo': ${errorMessage(error)}`);
  } finally {
    if (!entry) journal.discard(steps);
  }
  return entry;
}
