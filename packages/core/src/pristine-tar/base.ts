import { closeSync, constants, openSync, writeFileSync } from 'node:fs';
import { GbpError } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import { leanReading } from '../repository/git.ts';
import { field, gnuHeader, longNameMember, padding, setChecksum } from '../tarball/blocks.ts';
import { ByteReader } from '../tarball/byte-reader.ts';
import { ArchiveLimits } from '../tarball/limits.ts';
import { pathInTree, topDirectory } from './manifest.ts';
import type { TreeFiles } from './trees.ts';

/** How the GNU tar of the day wrote long names. A delta does not say which it was made with. */
type Dialect = 'current' | 'named-owner' | 'long-at-100';

export interface Base {
  readonly names: readonly string[];
  readonly files: TreeFiles;
  readonly dialect?: Dialect;
}

const nameLength = 100;
const recordSize = 10240;

/** Those that can give different archives for these names, the likeliest first. */
export function dialectsFor(names: readonly string[]): Dialect[] {
  const hasLongNames = names.some((name) => name.length >= nameLength - 1);
  return hasLongNames ? ['current', 'named-owner', 'long-at-100'] : ['current'];
}

function header(name: string, type: '0' | '5', size: number, dialect: Dialect): Buffer {
  let end = name.length;
  while (name[end - 1] === '/') end--;
  const bytes = Buffer.from(name.slice(0, end) + (type === '5' ? '/' : ''), 'latin1');
  const block = setChecksum(gnuHeader(bytes, type, size));
  if (bytes.length <= (dialect === 'long-at-100' ? nameLength - 1 : nameLength)) return block;
  const longName = longNameMember('L', bytes, (long) => {
    long.write('0000000', field.mode);
    if (dialect !== 'current') for (const owner of [265, 297]) long.write('root', owner);
  });
  return Buffer.concat([longName, block]);
}

/** Gathers small pieces in one buffer. A stream would cost more here than git takes to read the files. */
class Output {
  length = 0;
  private readonly buffer = Buffer.allocUnsafe(1 << 19);
  private held = 0;

  constructor(
    private readonly file: number,
    private readonly onWritten: ((length: number) => void) | undefined,
  ) {}

  add(piece: Buffer): void {
    for (let at = 0; at < piece.length;) {
      const count = piece.copy(this.buffer, this.held, at);
      at += count;
      this.held += count;
      this.length += count;
      if (this.held === this.buffer.length) this.flush();
    }
  }

  flush(): void {
    writeFileSync(this.file, this.buffer.subarray(0, this.held));
    this.held = 0;
    this.onWritten?.(this.length);
  }
}

async function addMembers({ repository, env }: Context<unknown>, base: Base, output: Output): Promise<void> {
  const { names, files, dialect = 'current' } = base;
  const top = topDirectory(names);
  const limits = new ArchiveLimits(env, top || 'the stored tarball');
  const found = names.map((name) => ({ name, file: files.get(pathInTree(name, top)) }));
  const blobs = repository.startGit([...leanReading, 'cat-file', '--batch', '--buffer']);
  blobs.done.catch(() => undefined);
  blobs.stdin.end(found.map(({ file }) => (file?.type === 'file' ? `${file.id}\n` : '')).join(''));
  const reader = new ByteReader(blobs.stdout);
  try {
    for (const { name, file } of found) {
      if (file?.type !== 'file') {
        // A link becomes an empty file, and what the tree lacks becomes a directory.
        output.add(header(name, file?.type === 'symlink' ? '0' : '5', 0, dialect));
        continue;
      }
      const size = Number(/ blob (\d+)$/.exec(await reader.line())?.[1]);
      const end = reader.position + size;
      if (size >= 0) output.add(header(name, '0', size, dialect));
      if (size >= 0) limits.addBytes(size);
      for (let piece; reader.position < end && (piece = await reader.some(end - reader.position)).length > 0;) {
        output.add(piece);
      }
      if (reader.position !== end) {
        if (size >= 0) await blobs.done;
        throw new GbpError('object-missing', `Git cannot read ${file.id}, which is '${name}'`, "Run 'git fsck'.");
      }
      await reader.some(1);
      output.add(padding(size));
    }
  } finally {
    blobs.kill();
  }
}

/**
 * Writes the archive that pristine-tar has GNU tar make from a tree, and against which the delta is taken.
 * A file that is at `path` keeps its length, so that a program that has it open can follow.
 */
export async function writeBase(
  context: Context<unknown>,
  base: Base,
  path: string,
  onWritten?: (length: number) => void,
): Promise<void> {
  const file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  try {
    const output = new Output(file, onWritten);
    await addMembers(context, base, output);
    output.add(Buffer.alloc(Math.ceil((output.length + 1024) / recordSize) * recordSize - output.length));
    output.flush();
  } finally {
    closeSync(file);
  }
}
