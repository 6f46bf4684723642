import { statSync } from 'node:fs';
import { field, padding, readNumber } from './blocks.ts';
import { ByteReader } from './byte-reader.ts';
import { detectCompression } from './compression.ts';
import { damaged, truncated } from './damage.ts';
import { decompress, type TarballContext } from './decompress.ts';
import { ArchiveLimits } from './limits.ts';
import { paxValue, readMember, type Member } from './members.ts';
import type { Meter } from './meter.ts';
import { expandSparse, sparseSize } from './sparse.ts';

export interface TarEntry {
  /** As stored, so it may start with `./` or `/`, hold `..`, and end with `/`. Check it before you use it. */
  readonly path: Buffer;
  /** `other` is a device, a pipe or a volume label. */
  readonly type: 'file' | 'directory' | 'symlink' | 'hardlink' | 'other';
  readonly mode: number;
  /** In seconds since 1970. */
  readonly mtime: number;
  /** What a symbolic link points to, or the path of the earlier entry that a hard link shares. Else empty. */
  readonly target: Buffer;
  /** The length of `content`. */
  readonly size: number;
  /** Valid until the next entry is asked for. What is left unread is skipped. */
  readonly content: AsyncIterable<Buffer>;
  /** Where `content` lies in the uncompressed archive; nothing for a sparse file, which lies in pieces. */
  readonly offset: number | undefined;
}

function typeOf(typeFlag: string, name: string): TarEntry['type'] {
  if (typeFlag === '1') return 'hardlink';
  if (typeFlag === '2') return 'symlink';
  if ('346VM'.includes(typeFlag)) return 'other';
  // Like GNU tar, take an unknown type for a file.
  return '5D'.includes(typeFlag) || name.endsWith('/') ? 'directory' : 'file';
}

/** It has no `return`, so a reader that stops early leaves the rest for later. */
function storedContent(reader: ByteReader, { offset, size }: Member, archive: string): AsyncIterable<Buffer> {
  async function next(): Promise<IteratorResult<Buffer, undefined>> {
    if (reader.position >= offset + size) return { done: true, value: undefined };
    const value = await reader.some(offset + size - reader.position);
    if (value.length === 0) throw truncated(archive);
    return { value };
  }
  return { [Symbol.asyncIterator]: () => ({ next }) };
}

function toEntry(reader: ByteReader, member: Member, archive: string, limits: ArchiveLimits): TarEntry {
  const { name, target, headers } = member;
  const stored = storedContent(reader, member, archive);
  const wholeSize = sparseSize(member);
  const size = wholeSize ?? member.size;
  if (`${name}${target}`.includes('\0') || !Number.isSafeInteger(size) || size < 0) {
    throw damaged(archive, `the header before byte ${member.offset} has an impossible name or size`);
  }
  return {
    path: Buffer.from(name, 'latin1'),
    type: typeOf(member.typeFlag, name),
    mode: readNumber(headers[0], field.mode, 8) & 0o7777,
    mtime: Math.floor(Number(paxValue(member.pax, 'mtime') ?? readNumber(headers[0], field.mtime, 12))) || 0,
    target: Buffer.from(target, 'latin1'),
    size,
    content: wholeSize === undefined ? stored : expandSparse(member, size, stored, archive, limits),
    offset: wholeSize === undefined ? member.offset : undefined,
  };
}

/** The entries of an uncompressed archive. `archive` names it in errors. */
export async function* readTar(
  chunks: AsyncIterable<Buffer>,
  archive: string,
  limits: ArchiveLimits,
): AsyncGenerator<TarEntry> {
  const reader = new ByteReader(chunks);
  try {
    for (let member; (member = await readMember(reader, archive, limits));) {
      const entry = toEntry(reader, member, archive, limits);
      limits.addEntry(entry.path, entry.size);
      yield entry;
      const end = member.offset + member.size + padding(member.size).length;
      await reader.skip(end - reader.position);
      if (reader.position < end) throw truncated(archive);
    }
    // The decompressor checks its checksum only at the very end.
    await reader.skip();
  } finally {
    await reader.close();
  }
}

/** The entries of a tarball in their order, whatever its compression. Memory does not grow with the archive. */
export async function* readTarball(context: TarballContext, path: string, meter?: Meter): AsyncGenerator<TarEntry> {
  detectCompression(path);
  yield* readTar(decompress(context, path, meter), path, new ArchiveLimits(context.env, path, statSync(path).size));
}

/** Reads a tarball to its end, and throws if it is not a whole one. */
export async function checkTarball(context: TarballContext, path: string): Promise<void> {
  const entries = readTarball(context, path);
  while (!(await entries.next()).done);
}
