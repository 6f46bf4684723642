import { readFileSync, rmdirSync, rmSync } from 'node:fs';
import { posix } from 'node:path';
import { attempt, lstatIfPresent } from '../../files.ts';
import * as paths from '../../repository/path-states.ts';
import type { Repository } from '../../repository/types.ts';
import type { TreeStep } from '../steps.ts';
import type { Undoing } from './rescue.ts';

async function isHalfWritten(repository: Repository, key: string, state: string): Promise<boolean> {
  const whole = state.startsWith('100') && paths.statFile(repository, key)?.isFile();
  const content = whole && (await repository.readObject(state.slice('100644 '.length)))?.content;
  if (!content) return false;
  const written = readFileSync(paths.onDisk(repository, key));
  // A write that is cut off ends at a page; a file that the user shortened hardly ever does.
  return written.length % 512 === 0 && content.subarray(0, written.length).equals(written);
}

function removeWithEmptyParents(repository: Repository, key: string): void {
  if (paths.isBehindLink(repository, key)) return;
  // The first directory that holds something else ends the climb.
  attempt(() => {
    if (paths.statFile(repository, key)) rmSync(paths.onDisk(repository, key));
    else if (lstatIfPresent(paths.onDisk(repository, key))) rmdirSync(paths.onDisk(repository, key));
    for (let parent = posix.dirname(key); parent !== '.'; parent = posix.dirname(parent))
      rmdirSync(paths.onDisk(repository, parent));
  });
}

function isBlocked(repository: Repository, key: string): boolean {
  const parent = posix.dirname(key);
  return parent !== '.' && (paths.statFile(repository, parent) !== undefined || isBlocked(repository, parent));
}

/** A checkout between two trees, which may have stopped anywhere. */
interface Settlement {
  readonly wanted: string;
  readonly other: string;
  /** A file last changed before this stays. */
  readonly time?: string | undefined;
  /** Paths to leave alone. */
  readonly spared?: readonly string[] | undefined;
  /** Paths whose file is to be missing, whatever the index has. */
  readonly deleted?: readonly string[] | undefined;
  /** Also replaces what fits neither tree, once a copy is safe. Otherwise that is the user's, and stays. */
  readonly takesAll?: boolean;
}

/** Takes the index and work tree to `wanted`. Safe to repeat. */
export async function settleCheckout(repository: Repository, settlement: Settlement, undoing: Undoing): Promise<void> {
  const { time = '0', takesAll } = settlement;
  if (settlement.wanted === settlement.other) return;
  const [wanted, other, index] = await Promise.all([
    paths.readTree(repository, settlement.wanted),
    paths.readTree(repository, settlement.other),
    paths.readIndex(repository),
  ]);
  const ours = [...new Set([...wanted.keys(), ...other.keys()])].filter((key) => wanted.get(key) !== other.get(key));
  const args = ['diff-index', '-z', '--name-only', '--ignore-submodules', settlement.other, '--'];
  const byHooks = takesAll ? await paths.listPaths(repository, args) : [];
  const deleted = new Set(settlement.deleted?.filter((key) => wanted.get(key) !== other.get(key)));
  const spared = new Set(settlement.spared);
  const keys = [...new Set([...ours, ...byHooks])].filter((key) => !spared.has(key) || deleted.has(key));
  const files = await paths.readFiles(repository, index, keys);

  const reindex: paths.States = new Map();
  const restore: string[] = [];
  for (const key of keys) {
    const [goal = '', left = '', staged = '', file = ''] = [wanted, other, index, files].map((states) =>
      states.get(key),
    );
    if (!takesAll && staged !== goal && staged !== left) continue;
    if (staged !== goal) reindex.set(key, goal);
    const changed = paths.statFile(repository, key)?.ctimeNs;
    if ((file === goal && !deleted.has(key)) || (changed !== undefined && changed < BigInt(time))) continue;
    const isKnown = ['', left, goal].includes(file);
    if (!isKnown && !(await isHalfWritten(repository, key, left)) && !(await isHalfWritten(repository, key, goal))) {
      if (!takesAll) continue;
      undoing.rescue.keepFile(repository, key);
    }
    restore.push(key);
  }

  // The index first: if somebody holds its lock, no file is touched.
  await paths.writeIndex(repository, reindex);
  // The deepest first, so that a directory is empty by the time a file needs its place.
  for (const key of restore.toSorted().reverse()) removeWithEmptyParents(repository, key);
  // Whatever still stands in a file's way is not ours to remove.
  const missing = restore
    .filter((key) => wanted.has(key) && !deleted.has(key))
    .filter((key) => !isBlocked(repository, key) && !lstatIfPresent(paths.onDisk(repository, key)));
  if (missing.length === 0) return;
  const input = paths.bytesOf(missing.map((key) => `${key}\0`).join(''));
  await repository.git(['checkout-index', '--index', '-z', '--stdin'], { input });
}

export function undoTree(repository: Repository, step: TreeStep, undoing: Undoing): Promise<void> {
  const { from: wanted, to: other, time, edited: spared, deleted } = step;
  return settleCheckout(repository, { wanted, other, time, spared, deleted, takesAll: !undoing.afterKill }, undoing);
}
