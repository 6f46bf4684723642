// What a tree, the index and the work tree hold at a path, in one comparable form: `MODE ID`, or '' for nothing.
// Paths are Latin-1 strings, one character to a byte, so that they can be keys.
import { readlinkSync, type BigIntStats } from 'node:fs';
import { posix } from 'node:path';
import { lstatIfPresent } from '../files.ts';
import { splitNul } from '../text/decode.ts';
import { emptyTree } from './open.ts';
import { quoteGitPath } from './quote.ts';
import type { Repository, TreeEntry } from './types.ts';

export type States = Map<string, string>;

export const keyOf = (path: Buffer): string => path.toString('latin1');
export const bytesOf = (key: string): Buffer => Buffer.from(key, 'latin1');
export const nameOf = (key: string): string => bytesOf(key).toString();
export const onDisk = ({ root }: Repository, key: string): Buffer =>
  Buffer.concat([Buffer.from(`${root}/`), bytesOf(key)]);
export const stateOf = (entry: TreeEntry | undefined): string => (entry ? `${entry.mode} ${entry.id}` : '');

/** The paths that a git command prints with `-z`. */
export async function listPaths(repository: Repository, args: readonly string[]): Promise<string[]> {
  return splitNul((await repository.git(args)).stdout).map(keyOf);
}

/** Reads `git ls-files --stage -z`. An unmerged path has a `MODE ID STAGE` for each side, with commas between. */
export function parseIndex(listing: string): States {
  const states: States = new Map();
  for (const [, entry = '', key = ''] of listing.matchAll(/([^\t]+)\t([^\0]+)\0/gy)) {
    const state = entry.startsWith('0 ') ? '' : entry.replace(/ 0$/, '');
    states.set(key, states.get(key) ? `${states.get(key)},${state}` : state);
  }
  return states;
}

/** The reverse, as `git update-index --index-info` takes it: each path is cleared first. */
export function formatIndex(repository: Repository, states: Iterable<readonly [string, string]>): string {
  const nothing = `0 ${emptyTree(repository).replace(/./g, '0')}`;
  const all = [...states];
  const entries = all.flatMap(([key, state]) => (state ? state.split(',').map((side) => `${side}\t${key}\0`) : []));
  return [...all.map(([key]) => `${nothing}\t${key}\0`), ...entries].join('');
}

export async function readIndex(repository: Repository): Promise<States> {
  return parseIndex(keyOf((await repository.git(['ls-files', '--stage', '-z'])).stdout));
}

export async function writeIndex(repository: Repository, states: States): Promise<void> {
  if (states.size === 0) return;
  await repository.git(['update-index', '-z', '--index-info'], { input: bytesOf(formatIndex(repository, states)) });
  await repository.git(['update-index', '-q', '--unmerged', '--refresh'], { check: false });
}

export async function readTree(repository: Repository, tree: string): Promise<States> {
  return new Map((await repository.listTree(tree)).map((entry) => [keyOf(entry.path), stateOf(entry)]));
}

/** Whether a link stands where a directory of this path should, so that the path leads out of the tree. */
export function isBehindLink(repository: Repository, key: string): boolean {
  const parent = posix.dirname(key);
  if (parent === '.') return false;
  return lstatIfPresent(onDisk(repository, parent))?.isSymbolicLink() === true || isBehindLink(repository, parent);
}

/** Nothing unless it is a file or link of the work tree. */
export function statFile(repository: Repository, key: string): BigIntStats | undefined {
  const stats = isBehindLink(repository, key) ? undefined : lstatIfPresent(onDisk(repository, key));
  return stats?.isFile() || stats?.isSymbolicLink() ? stats : undefined;
}

/** What `git add` would make of each path. @param store Whether to write the blobs too. */
export async function readFiles(repository: Repository, index: States, keys: string[], store = false): Promise<States> {
  const stale = new Set(await listPaths(repository, ['diff-files', '-z', '--name-only', '--ignore-submodules']));
  const states: States = new Map();
  const unhashed: [string, string][] = [];
  for (const key of keys) {
    const isKnown = index.has(key) && !stale.has(key);
    const stats = isKnown ? undefined : statFile(repository, key);
    states.set(key, isKnown ? (index.get(key) ?? '') : '');
    if (stats?.isFile()) unhashed.push([key, stats.mode & 0o100n ? '100755' : '100644']);
    else if (stats)
      states.set(key, `120000 ${await repository.writeBlob(readlinkSync(onDisk(repository, key), 'buffer'))}`);
  }
  if (unhashed.length === 0) return states;
  const input = unhashed.map(([key]) => `${quoteGitPath(bytesOf(key))}\n`).join('');
  const args = ['hash-object', ...(store ? ['-w'] : []), '--stdin-paths'];
  const ids = (await repository.git(args, { input, asUser: true })).text.split('\n');
  unhashed.forEach(([key, mode], position) => states.set(key, `${mode} ${ids[position]}`));
  return states;
}

/** The tree `base` with these paths set. */
export function treeWith(repository: Repository, base: string, states: States): Promise<string> | string {
  const entries = [...states].map(([key, state]) => {
    const [mode = '0', id = ''] = state ? state.split(' ') : [];
    return { path: bytesOf(key), mode, id };
  });
  return entries.length > 0 ? repository.writeTree(base, entries) : base;
}
