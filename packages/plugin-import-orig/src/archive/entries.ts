import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { errorCode, type Context } from '@gbp-ts/core';
import { detectCompression, readTarball, readZip, type Compression, type Meter } from '@gbp-ts/core/tarball';
import type { Entry } from './entry.ts';

export type ArchiveFormat = Compression | 'zip' | 'directory';

function isZip(path: string): boolean {
  const start = Buffer.alloc(4);
  const file = openSync(path, 'r');
  try {
    readSync(file, start);
  } finally {
    closeSync(file);
  }
  return ['504b0304', '504b0506'].includes(start.toString('hex'));
}

/** Goes by the content, whatever the name. */
export function detectFormat(path: string): ArchiveFormat {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return 'directory';
  try {
    return detectCompression(path);
  } catch (error) {
    if (errorCode(error) === 'not-a-tarball' && isZip(path)) return 'zip';
    throw error;
  }
}

/** A directory reads as a tarball of it would, with its own name at the top. */
export async function* readEntries(context: Context<unknown>, path: string, meter?: Meter): AsyncGenerator<Entry> {
  const format = detectFormat(path);
  if (format === 'directory') yield* (await import('./directory.ts')).readDirectory(context, path);
  else if (format === 'zip') yield* readZip(context, path, meter);
  else yield* readTarball(context, path, meter);
}
