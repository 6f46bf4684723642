import { readFileSync, rmdirSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { lstatIfPresent } from '../../files.ts';
import { emptyTree } from '../../repository/open.ts';
import type { Repository, TreeEntry } from '../../repository/types.ts';
import { splitNul } from '../../text/decode.ts';
import type { TreeStep } from '../journal.ts';
import { bytesOf, keyOf, onDisk } from '../path-keys.ts';
import type { Undoing } from './undo.ts';

export function removeIndexEntries(repository: Repository, paths: readonly Buffer[]): Buffer {
  const absent = emptyTree(repository).replace(/./g, '0');
  return bytesOf(paths.map((path) => `0 ${absent}\t${keyOf(path)}\0`).join(''));
}

interface Comparison {
  readonly entries: ReadonlyMap<string, TreeEntry>;
  /** Whether the work tree has this path just as the tree does. */
  matches(key: string): boolean;
}

async function compareWithWorkTree(repository: Repository, tree: string): Promise<Comparison> {
  const env = { GIT_INDEX_FILE: join(repository.commonDir, 'gbp', 'journal', 'index') };
  rmSync(`${env.GIT_INDEX_FILE}.lock`, { force: true });
  rmSync(env.GIT_INDEX_FILE, { force: true });
  await repository.git(['read-tree', tree], { env });
  await repository.git(['update-index', '-q', '--refresh'], { env, check: false });
  const differing = new Set(
    splitNul((await repository.git(['diff-files', '-z', '--name-only'], { env })).stdout).map(keyOf),
  );
  const entries = new Map((await repository.listTree(tree)).map((entry) => [keyOf(entry.path), entry]));
  return { entries, matches: (key) => entries.has(key) && !differing.has(key) };
}

async function isHalfWritten(repository: Repository, path: Buffer, entry: TreeEntry | undefined): Promise<boolean> {
  const whole = entry && lstatIfPresent(path)?.isFile() && (await repository.readObject(entry.id))?.content;
  if (!whole) return false;
  const written = readFileSync(path);
  // A write that is cut off ends at a page; a file that the user shortened hardly ever does.
  return written.length % 512 === 0 && whole.subarray(0, written.length).equals(written);
}

function removeWithEmptyParents(repository: Repository, key: string): void {
  try {
    const path = onDisk(repository, key);
    if (lstatIfPresent(path)?.isDirectory()) rmdirSync(path);
    else if (lstatIfPresent(path)) rmSync(path);
    for (let parent = posix.dirname(key); parent !== '.'; parent = posix.dirname(parent)) {
      rmdirSync(onDisk(repository, parent));
    }
  } catch {
    // The first directory that holds something else ends the climb.
  }
}

/** Whether a link stands where a directory of this path should, so that the path leads out of the tree. */
function isBehindLink(repository: Repository, key: string): boolean {
  const parent = posix.dirname(key);
  if (parent === '.') return false;
  return lstatIfPresent(onDisk(repository, parent))?.isSymbolicLink() === true || isBehindLink(repository, parent);
}

interface Checkout extends Pick<TreeStep, 'from' | 'to' | 'time'> {
  /** Paths that it is known to have left alone. */
  readonly spared?: readonly string[];
}

export async function undoTree(repository: Repository, step: Checkout, { rescue, afterKill }: Undoing): Promise<void> {
  const before = await compareWithWorkTree(repository, step.from);
  const after = await compareWithWorkTree(repository, step.to);
  const ours = new Set((await repository.diffTrees(step.from, step.to)).map(({ path }) => keyOf(path)));
  for (const key of step.spared ?? []) ours.delete(key);
  const byHooks = afterKill
    ? []
    : splitNul((await repository.git(['diff-index', '-z', '--name-only', step.to])).stdout);

  const reindex: string[] = [];
  const restore: string[] = [];
  for (const key of new Set([...ours, ...byHooks.map(keyOf)])) {
    const path = onDisk(repository, key);
    const stats = isBehindLink(repository, key) ? undefined : lstatIfPresent(path);
    const untouched = stats !== undefined && !stats.isDirectory() && stats.ctimeNs < BigInt(step.time);
    if (ours.has(key) || !untouched) reindex.push(key);
    if (untouched || before.matches(key)) continue;
    if (stats && !stats.isDirectory() && !after.matches(key)) {
      const cutOff =
        (await isHalfWritten(repository, path, after.entries.get(key))) ||
        (await isHalfWritten(repository, path, before.entries.get(key)));
      if (!cutOff && afterKill) continue;
      if (!cutOff) rescue.keep(path, bytesOf(key).toString());
    }
    restore.push(key);
  }

  const oldEntries = reindex.flatMap((key) => before.entries.get(key) ?? []);
  const additions = oldEntries.map(({ mode, id, path }) => `${mode} ${id}\t${keyOf(path)}\0`).join('');
  const input = Buffer.concat([removeIndexEntries(repository, reindex.map(bytesOf)), bytesOf(additions)]);
  // The index first: if somebody holds its lock, no file is touched.
  await repository.git(['update-index', '-z', '--index-info'], { input });
  // The deepest first, so that a directory is empty by the time a file needs its place.
  for (const key of restore.toSorted().reverse()) {
    if (!isBehindLink(repository, key)) removeWithEmptyParents(repository, key);
  }
  const missing = restore.filter((key) => before.entries.has(key));
  // Whatever still stands in a file's way is not ours to remove.
  for (const key of missing)
    if (!isBehindLink(repository, key)) rescue.keep(onDisk(repository, key), bytesOf(key).toString());
  await repository.git(['checkout-index', '--force', '-z', '--stdin'], {
    input: bytesOf(missing.map((key) => `${key}\0`).join('')),
  });
  await repository.git(['update-index', '-q', '--refresh'], { check: false });
}
