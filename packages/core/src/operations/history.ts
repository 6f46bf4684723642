import { join } from 'node:path';
import { isChange, type Step } from '../effects/steps.ts';
import type { Repository } from '../repository/types.ts';
import { isRecord } from './content.ts';
import { parseReversal } from './filing.ts';
import { listEntries, readEntries, type ReadEntry } from './log.ts';

/** The operations of one worktree, by their ids. */
export interface History {
  readonly entries: ReadonlyMap<string, readonly ReadEntry[]>;
  /** All that changed something which the user sees, the oldest first. */
  readonly listed: readonly string[];
  /** Those that stand. The last is the next to undo. */
  readonly done: readonly string[];
  /** Those that were undone since the last command, each with its undo. The last is the next to redo. */
  readonly undone: ReadonlyMap<string, string>;
}

const rootOf = ({ root, steps }: ReadEntry): string | undefined => root ?? steps.find((step) => 'root' in step)?.root;

export function readHistory(repository: Repository): History {
  const all = readEntries(listEntries(join(repository.commonDir, 'gbp'))).filter(
    (entry) => (rootOf(entry) ?? repository.root) === repository.root,
  );
  // A directory alone, such as a build's, is no operation: an undo could not remove it once it holds something.
  const shows = (step: Step): boolean =>
    isChange(step) && step.kind !== 'directory' && !('path' in step && isRecord(repository, step.path));
  const entries = new Map<string, ReadEntry[]>();
  const [listed, done] = [new Set<string>(), new Set<string>()];
  const undone = new Map<string, string>();
  for (const entry of all) {
    const { operation } = entry;
    entries.set(operation, [...(entries.get(operation) ?? []), entry]);
    const { direction, target = operation } = parseReversal(operation) ?? {};
    if (direction ? !listed.has(target) : !entry.steps.some(shows)) continue;
    done.delete(target);
    undone.delete(target);
    if (direction === 'undo') undone.set(target, operation);
    else done.add(target);
    if (direction) continue;
    undone.clear();
    listed.delete(target);
    listed.add(target);
  }
  return { entries, listed: [...listed], done: [...done], undone };
}
