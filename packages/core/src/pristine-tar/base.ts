import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { GbpError } from '../errors.ts';
import type { Repository } from '../repository/types.ts';
import { field, gnuHeader, longNameMember, padding, setChecksum } from '../tarball/blocks.ts';
import { ByteReader } from '../tarball/byte-reader.ts';
import { pathInTree, topDirectory } from './manifest.ts';
import type { TreeFiles } from './trees.ts';

/** How the GNU tar of the day wrote long names. A delta does not say which it was made with. */
export type Dialect = 'current' | 'named-owner' | 'long-at-100';

export interface Base {
  readonly names: readonly string[];
  readonly files: TreeFiles;
  readonly dialect?: Dialect;
}

const nameLength = 100;
const recordSize = 10240;
const batchSize = 1 << 20;

/** Those that can give different archives for these names, the likeliest first. */
export function dialectsFor(names: readonly string[]): Dialect[] {
  const hasLongNames = names.some((name) => name.length >= nameLength - 1);
  return hasLongNames ? ['current', 'named-owner', 'long-at-100'] : ['current'];
}

function header(name: string, type: '0' | '5', size: number, dialect: Dialect): Buffer {
  const bytes = Buffer.from(name.replace(/\/*$/, type === '5' ? '/' : ''), 'latin1');
  const block = setChecksum(gnuHeader(bytes, type, size));
  if (bytes.length <= (dialect === 'long-at-100' ? nameLength - 1 : nameLength)) return block;
  const longName = longNameMember('L', bytes, (long) => {
    long.write('0000000', field.mode);
    if (dialect !== 'current') for (const owner of [265, 297]) long.write('root', owner);
  });
  return Buffer.concat([longName, block]);
}

async function* members(repository: Repository, { names, files, dialect = 'current' }: Base): AsyncGenerator<Buffer> {
  const top = topDirectory(names);
  const found = names.map((name) => ({ name, file: files.get(pathInTree(name, top)) }));
  const blobs = repository.startGit(['cat-file', '--batch', '--buffer']);
  blobs.done.catch(() => undefined);
  blobs.stdin.end(found.map(({ file }) => (file?.type === 'file' ? `${file.id}\n` : '')).join(''));
  const reader = new ByteReader(blobs.stdout);
  try {
    for (const { name, file } of found) {
      if (file?.type !== 'file') {
        // A link becomes an empty file, and what the tree lacks becomes a directory.
        yield header(name, file?.type === 'symlink' ? '0' : '5', 0, dialect);
        continue;
      }
      const size = Number(/ blob (\d+)$/.exec(await reader.line())?.[1]);
      if (Number.isNaN(size)) {
        await blobs.done;
        throw new GbpError('object-missing', `Git cannot read ${file.id}, which is '${name}'`, "Run 'git fsck'.");
      }
      yield header(name, '0', size, dialect);
      yield* reader.pieces(size);
      await reader.skip(1);
      yield padding(size);
    }
    await reader.skip();
    await blobs.done;
  } finally {
    blobs.kill();
  }
}

/** The archive that pristine-tar has GNU tar make from a tree, and against which the delta is taken. */
export async function* baseArchive(repository: Repository, base: Base): AsyncGenerator<Buffer> {
  let [written, batch, batched] = [0, [] as Buffer[], 0];
  for await (const piece of members(repository, base)) {
    batch.push(piece);
    batched += piece.length;
    if (batched < batchSize) continue;
    yield Buffer.concat(batch);
    [written, batch, batched] = [written + batched, [], 0];
  }
  yield Buffer.concat(batch, Math.ceil((written + batched + 1024) / recordSize) * recordSize - written);
}

export function writeBase(repository: Repository, base: Base, path: string): Promise<void> {
  return pipeline(baseArchive(repository, base), createWriteStream(path));
}
