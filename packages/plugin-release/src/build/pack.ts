import { createReadStream, lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import type { Context } from '@gbp-ts/core';
import { writeTarball, type NewTarEntry } from '@gbp-ts/core/tarball';

/** The start of 2000. Debian's archive and zip refuse much older times. */
const fixedTime = 946_684_800;
const smallFile = 1 << 20;

const below = (folder: Buffer, name: Buffer): Buffer => Buffer.concat([folder, Buffer.from('/'), name]);

function* entriesOf(file: Buffer, path: Buffer): Generator<NewTarEntry> {
  const stats = lstatSync(file);
  const { mode, size } = stats;
  if (stats.isSymbolicLink()) yield { path, type: 'symlink', target: readlinkSync(file, 'buffer') };
  if (stats.isFile())
    yield { path, mode, size, content: size < smallFile ? readFileSync(file) : createReadStream(file) };
  if (!stats.isDirectory()) return;
  yield { path, type: 'directory' };
  const names = readdirSync(file, 'buffer').sort((left, right) => left.compare(right));
  for (const name of names) yield* entriesOf(below(file, name), below(path, name));
}

export function fixedTimeOf({ env }: Context<unknown>): number {
  const epoch = env.SOURCE_DATE_EPOCH ?? '';
  return /^\d{1,10}$/.test(epoch) ? Number(epoch) : fixedTime;
}

/** Packs a folder under the name `top`. Its bytes depend on nothing but names, content and who may execute. */
export function packTree(context: Context<unknown>, folder: string, top: string, tarball: string): Promise<void> {
  const entries = entriesOf(Buffer.from(folder), Buffer.from(top));
  return writeTarball(context, tarball, entries, { compression: 'gzip', mtime: fixedTimeOf(context) });
}
