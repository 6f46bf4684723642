import { relative } from 'node:path';
import type { RefUpdate } from '../effects/types.ts';
import { GbpError } from '../errors.ts';
import type { Repository } from '../repository/types.ts';
import type { Reverting } from './checkout.ts';
import { isRecord } from './content.ts';
import { newOperation, reversalId } from './filing.ts';
import { readHistory, type History } from './history.ts';
import { netOf } from './net.ts';
import { publishedTags } from './published.ts';
import { applyReversal, planReversal } from './revert.ts';

export interface Operation {
  readonly id: string;
  readonly command: string;
  /** In ISO 8601. A killed run of version 0.1.1 has none. */
  readonly time: string | undefined;
  readonly state: 'done' | 'interrupted' | 'undone';
}

export interface Reversal {
  readonly operation: Operation;
  readonly refs: readonly RefUpdate[];
  /** Those that the operation wrote itself, relative to the root. */
  readonly files: readonly string[];
  readonly backups: readonly string[];
  /** What the operation did that cannot be taken back. */
  readonly irreversible: readonly string[];
}

interface ReversalRequest {
  readonly direction: 'undo' | 'redo';
  readonly force: boolean;
  /** Unless given, the next one in that direction. */
  readonly operation?: string;
}

function describe({ entries, done }: History, id: string): Operation {
  const all = entries.get(id) ?? [];
  const { command, title = 'gbp', time } = all[0] ?? {};
  const state = done.includes(id) ? (all.at(-1)?.isInterrupted ? 'interrupted' : 'done') : 'undone';
  return { id, command: command ?? title, time: time === undefined ? undefined : new Date(time).toISOString(), state };
}

/** The newest first. */
export function listOperations(repository: Repository): Operation[] {
  const history = readHistory(repository);
  return history.listed.map((id) => describe(history, id)).reverse();
}

function nothingTo(direction: ReversalRequest['direction']): GbpError {
  if (direction === 'undo')
    return new GbpError(
      'nothing-to-undo',
      'There is nothing to undo',
      "The log has only what gbp did in this worktree. For git's own commands, see 'git reflog'.",
    );
  return new GbpError(
    'nothing-to-redo',
    'There is nothing to redo',
    "It only follows an undo. 'gbp undo --list' shows the log.",
  );
}

/** Undoes an operation. A redo is the undo of its undo. */
export function reverse(
  context: Reverting,
  { direction, force, operation: given }: ReversalRequest,
): Promise<Reversal> {
  const { repository, effects } = context;
  return effects.transaction(async () => {
    const history = readHistory(repository);
    const id = given ?? (direction === 'undo' ? history.done : [...history.undone.keys()]).at(-1) ?? '';
    const entries = history.entries.get(direction === 'undo' ? id : (history.undone.get(id) ?? ''));
    if (!entries) throw nothingTo(direction);
    const operation = describe(history, id);
    const plan = await planReversal(repository, netOf(repository, entries));
    const { updates, backups } = plan.refs;
    const obstacles = [...plan.obstacles];
    if (!force && obstacles.length === 0 && direction === 'undo')
      obstacles.push(...(await publishedTags(context, updates)));
    if (!force && obstacles.length > 0) {
      throw new GbpError(
        'undo-refused',
        `Cannot ${direction} '${operation.command}': ${obstacles.join('; ')}`,
        `Nothing has changed. 'gbp ${direction} --force' goes on, keeps a backup of what is in the way, and leaves remotes as they are.`,
      );
    }
    effects.joinOperation(reversalId(newOperation(), direction, id));
    await applyReversal(context, plan, `${direction} ${operation.command.split('\n', 1).join('')}`);
    const files = plan.workTree.files.filter(({ path }) => !isRecord(repository, path));
    return {
      operation: { ...operation, state: effects.dryRun ? operation.state : direction === 'undo' ? 'undone' : 'done' },
      refs: updates,
      files: files.map(({ path }) => relative(repository.root, path)),
      backups: backups.map(({ ref }) => ref),
      irreversible: direction === 'undo' ? [...plan.net.notes] : [],
    };
  });
}
