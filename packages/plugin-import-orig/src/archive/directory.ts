import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, realpathSync, type Stats } from 'node:fs';
import { basename, resolve } from 'node:path';
import { GbpError, type Context } from '@gbp-ts/core';
import { ArchiveLimits } from '@gbp-ts/core/tarball';
import type { Entry } from './entry.ts';

const chunkSize = 1 << 18;
const below = (parent: Buffer, name: Buffer): Buffer => Buffer.concat([parent, Buffer.from('/'), name]);

// eslint-disable-next-line @typescript-eslint/require-await -- Blocking reads are several times faster on small files.
async function* readContent(path: Buffer, size: number): AsyncGenerator<Buffer> {
  if (size === 0) return;
  const file = openSync(path, 'r');
  try {
    for (let left = size; left > 0;) {
      const chunk = Buffer.allocUnsafe(Math.min(left, chunkSize));
      const length = readSync(file, chunk);
      if (length === 0) {
        throw new GbpError('source-changed', `'${String(path)}' shrank while it was read`, 'Run the command again.');
      }
      left -= length;
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
}

function typeOf(stats: Stats): Entry['type'] {
  if (stats.isFile()) return 'file';
  if (stats.isDirectory()) return 'directory';
  return stats.isSymbolicLink() ? 'symlink' : 'other';
}

/** Everything in a directory, sorted, below the leading directory `name`. Links inside it are not followed. */
export function readDirectory(
  context: Context<unknown>,
  directory: string,
  name = basename(resolve(directory)),
): Generator<Entry> {
  const limits = new ArchiveLimits(context.env, directory);

  function* walk(onDisk: Buffer, path: Buffer): Generator<Entry> {
    context.signal.throwIfAborted();
    const stats = lstatSync(onDisk);
    const type = typeOf(stats);
    const size = type === 'file' ? stats.size : 0;
    const target = type === 'symlink' ? readlinkSync(onDisk, 'buffer') : Buffer.alloc(0);
    limits.addEntry(path, size);
    const mtime = Math.floor(stats.mtimeMs / 1000);
    yield { path, type, size, target, mtime, mode: stats.mode & 0o777, content: readContent(onDisk, size) };
    if (type !== 'directory') return;
    for (const child of readdirSync(onDisk, 'buffer').sort((left, right) => left.compare(right))) {
      yield* walk(below(onDisk, child), below(path, child));
    }
  }

  return walk(realpathSync(directory, 'buffer'), Buffer.from(name));
}
