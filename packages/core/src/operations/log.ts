// The log of operations: each finished journal, as the directory `operations/NUMBER_OPERATION[.interrupted]`.
import { renameSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { copyExactly } from '../effects/file-changes.ts';
import { Journal, type JournalContent } from '../effects/journal.ts';
import { removeTree, tidily } from '../effects/scratch.ts';
import type { Step } from '../effects/steps.ts';
import { attempt, namesIn } from '../files.ts';
import { readLimit } from '../limits.ts';
import type { Environment } from '../process/types.ts';
import { makeDirectories } from '../repository/sharing.ts';
import { measure } from './content.ts';

const flag = '.interrupted';

export interface LogEntry {
  readonly journal: Journal;
  readonly number: number;
  readonly operation: string;
  readonly isInterrupted: boolean;
}

export type ReadEntry = LogEntry & JournalContent;

/** The oldest first. */
export function listEntries(stateDirectory: string): LogEntry[] {
  const directory = join(stateDirectory, 'operations');
  return namesIn(directory).flatMap((name) => {
    const [, number, operation, mark] = /^(\d+)_(.+?)(\.interrupted)?$/.exec(name) ?? [];
    if (!operation) return [];
    const journal = new Journal(stateDirectory, `${directory}/${name}`);
    return { journal, number: Number(number), operation: decodeURIComponent(operation), isInterrupted: !!mark };
  });
}

export const hasInterrupted = (stateDirectory: string): boolean =>
  namesIn(join(stateDirectory, 'operations')).some((name) => name.endsWith(flag));

/** One that is damaged, or comes from a newer version, is left out. */
export function readEntries(entries: readonly LogEntry[]): ReadEntry[] {
  return entries.flatMap((entry) => attempt(() => ({ ...entry.journal.read(), ...entry })) ?? []);
}

/** The place for the next entry. */
export function nextEntry(stateDirectory: string, operation: string, isInterrupted = false): Journal {
  const last = namesIn(join(stateDirectory, 'operations')).findLast((name) => /^\d+_/.test(name));
  const number = String(parseInt(last ?? '0', 10) + 1).padStart(8, '0');
  const name = `${number}_${encodeURIComponent(operation)}${isInterrupted ? flag : ''}`;
  makeDirectories(join(stateDirectory, 'operations'));
  return new Journal(stateDirectory, join(stateDirectory, 'operations', name));
}

/** Returns the entry's journal under its new name. */
export function markFinished({ journal: { stateDirectory, directory }, isInterrupted }: LogEntry): Journal {
  const finished = new Journal(stateDirectory, directory.replace(/\.interrupted$/, ''));
  if (isInterrupted) tidily(() => renameSync(directory, finished.directory));
  return finished;
}

/** The old content of a file on another file system has stayed beside it so far. */
export function gatherBackups({ directory }: Journal, steps: readonly Step[]): void {
  for (const step of steps) {
    if (step.kind !== 'file' || !step.backup || dirname(step.backup) === directory) continue;
    copyExactly(step.backup, join(directory, basename(step.backup)));
    removeTree(step.backup);
  }
}

/** The entries of the oldest operations, as far as they exceed the bounds. The newest always stays. */
export function surplus(env: Environment, newest: Journal): LogEntry[] {
  const { stateDirectory } = newest;
  const mostOperations = readLimit(env, 'GBPTS_MAX_UNDO_OPERATIONS');
  const mostBytes = readLimit(env, 'GBPTS_MAX_UNDO_BYTES');
  // Measuring all of the log is worth its time only after a large entry.
  const measures = measure(newest.directory)[1] > mostBytes / mostOperations;
  // A tenth more may gather, so that most runs need not look.
  if (!measures && namesIn(join(stateDirectory, 'operations')).length <= 1.1 * mostOperations) return [];
  const entries = listEntries(stateDirectory);
  const kept = new Set<string>();
  let bytes = 0;
  for (const { operation, journal } of entries.toReversed()) {
    if (measures) bytes += measure(journal.directory)[1];
    if (kept.size === 0 || (kept.size < mostOperations && bytes <= mostBytes)) kept.add(operation);
  }
  return entries.filter(({ operation }) => !kept.has(operation));
}

export const forget = ({ journal }: LogEntry): void => tidily(() => removeTree(journal.directory));
