import { createHash } from 'node:crypto';
import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync } from 'node:fs';
import { setImmediate as breathe } from 'node:timers/promises';
import { listSome, type Context, type Repository } from '@gbp-ts/core';

export interface ListedFile {
  /** As git spells it. */
  readonly mode: string;
  /** What git would call its content. */
  readonly id: string;
}

/** Files by path. Paths are in Latin-1, which keeps their bytes. */
export type Listing = ReadonlyMap<string, ListedFile>;

/** How one listing departs from another. */
export interface Differences {
  readonly changed: readonly string[];
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

export const isPackaging = (path: string): boolean => /^debian(\/|$)/.test(path);

/** dpkg-source overlooks these among upstream's files, and leaves them out of the tarballs that it makes. */
export const isBookkeeping = (path: string): boolean =>
  /^\.pc\/|(^|\/)\.(git(ignore|attributes|modules|review)|mailmap|(bzr|cvs|hg)ignore|hgtags)$|(^|\/)\.git\//.test(path);

export const isUpstream = (path: string): boolean => !isPackaging(path) && !isBookkeeping(path);

export function listPaths(paths: readonly string[]): string {
  return listSome(paths.map((path) => Buffer.from(path, 'latin1')));
}

export async function listCommit(repository: Repository, commit: string): Promise<Listing> {
  const entries = await repository.listTree(commit);
  return new Map(entries.map(({ path, mode, id }) => [path.toString('latin1'), { mode, id }]));
}

function describeFile(path: Buffer, algorithm: string, chunk: Buffer): ListedFile {
  const stats = lstatSync(path);
  const hash = createHash(algorithm).update(`blob ${stats.size}\0`);
  if (stats.isSymbolicLink()) return { mode: '120000', id: hash.update(readlinkSync(path, 'buffer')).digest('hex') };
  if (!stats.isFile()) return { mode: 'special', id: '' };
  const file = openSync(path, 'r');
  try {
    for (let count; (count = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, count));
  } finally {
    closeSync(file);
  }
  return { mode: stats.mode & 0o100 ? '100755' : '100644', id: hash.digest('hex') };
}

/** The bytes as they lie there: `git add` would pass them through filters, and skip some names. */
export async function listDirectory({ repository, signal }: Context<unknown>, root: string): Promise<Listing> {
  const listing = new Map<string, ListedFile>();
  const chunk = Buffer.allocUnsafe(1 << 18);
  const onDisk = (path: string): Buffer => Buffer.concat([Buffer.from(`${root}/`), Buffer.from(path, 'latin1')]);
  const pending = [''];
  for (let directory; (directory = pending.pop()) !== undefined;) {
    await breathe();
    signal.throwIfAborted();
    for (const entry of readdirSync(onDisk(directory), { encoding: 'latin1', withFileTypes: true })) {
      const path = directory + entry.name;
      if (entry.isDirectory()) pending.push(`${path}/`);
      else listing.set(path, describeFile(onDisk(path), repository.objectFormat, chunk));
    }
  }
  return listing;
}

export const isSameFile = (left: ListedFile | undefined, right: ListedFile | undefined): boolean =>
  left?.id === right?.id && left?.mode === right?.mode;

export function compare(before: Listing, after: Listing, matters: (path: string) => boolean): Differences {
  const paths = [...new Set([...before.keys(), ...after.keys()])];
  const differing = paths.filter((path) => !isSameFile(before.get(path), after.get(path)) && matters(path)).sort();
  return {
    changed: differing.filter((path) => before.has(path) && after.has(path)),
    added: differing.filter((path) => !before.has(path)),
    removed: differing.filter((path) => !after.has(path)),
  };
}

export const countOf = ({ changed, added, removed }: Differences): number =>
  changed.length + added.length + removed.length;
