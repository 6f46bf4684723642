import { createWriteStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GbpError } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import { readChunks, saveChunks } from '../tarball/files.ts';
import { readTarball } from '../tarball/read.ts';
import { packTar } from '../tarball/write.ts';
import type { StoredTarball } from './branch.ts';

/** A delta, or the wrapper inside one: a gzipped tarball with a member for each field. */
export interface DeltaFile {
  /** The fields that are a line of text. */
  readonly text: Readonly<Partial<Record<string, string>>>;
  /** The paths of those that can be large. */
  readonly files: Readonly<Partial<Record<'manifest' | 'delta' | 'wrapper', string>>>;
}

const longestText = 1 << 20;

export function badDelta(name: string, reason: string): GbpError {
  return new GbpError(
    'pristine-tar-bad-delta',
    `Cannot use the pristine-tar data of ${name}: ${reason}`,
    "Download upstream's tarball, and store it again with 'gbp pristine-tar commit'.",
  );
}

/** The same fields always give the same bytes. */
export function writeDeltaFile({ text, files }: DeltaFile, path: string): Promise<void> {
  const entries = [
    ...Object.entries(text).map(([field, value = '']) => ({ path: field, content: Buffer.from(`${value}\n`) })),
    ...Object.entries(files).map(([field, file]) => ({
      path: field,
      content: readChunks(file),
      size: statSync(file).size,
    })),
  ];
  // Every build imports this module, and zlib is slow to load.
  const { createGzip } = process.getBuiltinModule('node:zlib');
  return pipeline(packTar(entries), createGzip(), createWriteStream(path));
}

/** Unpacks the large fields beside `path`. `name` is the tarball's, for errors. */
export async function readDeltaFile(context: Context<unknown>, path: string, name: string): Promise<DeltaFile> {
  const text = new Map<string, string>();
  const files: Record<string, string> = {};
  try {
    for await (const entry of readTarball(context, path)) {
      const field = String(entry.path).replace(/^\.\//, '');
      if (['manifest', 'delta', 'wrapper'].includes(field)) {
        await saveChunks(entry.content, (files[field] = `${path}.${field}`));
      } else if (/^(type|version|sha256sum|params|program|filename|timestamp)$/.test(field)) {
        const pieces: Buffer[] = [];
        if (entry.size <= longestText) for await (const piece of entry.content) pieces.push(piece);
        text.set(field, Buffer.concat(pieces).toString().replace(/\n$/, ''));
      }
    }
  } catch (error) {
    const isDamage = error instanceof GbpError && error.code.includes('tarball');
    throw isDamage ? badDelta(name, error.message.replace(`'${path}'`, 'the delta')) : error;
  }
  return { text: Object.fromEntries(text), files };
}

export async function readStoredDelta(context: Context<unknown>, { commit, name }: StoredTarball): Promise<DeltaFile> {
  const path = join(context.effects.temporaryDirectory(), 'stored');
  const blob = context.repository.startGit(['cat-file', 'blob', `${commit}:${name}.delta`], { stdin: 'ignore' });
  await Promise.all([saveChunks(blob.stdout, path), blob.done]);
  return readDeltaFile(context, path, name);
}
