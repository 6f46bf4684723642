import { statSync } from 'node:fs';
import type { Header } from 'tar-stream';
import { errorCode, errorMessage } from '../errors.ts';
import { ByteReader } from './byte-reader.ts';
import { detectCompression } from './compression.ts';
import { damaged } from './damage.ts';
import { decompress, type TarballContext } from './decompress.ts';
import { frame, type Member } from './framing.ts';
import { ArchiveLimits } from './limits.ts';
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

function toEntry(
  header: Header,
  member: Member,
  stored: AsyncIterable<Buffer>,
  archive: string,
  limits: ArchiveLimits,
): TarEntry {
  const pax = new Map(member.pax);
  const name = pax.get('GNU.sparse.name') || pax.get('path') || header.name;
  const target = pax.get('linkpath') || header.linkname || '';
  const wholeSize = sparseSize(member);
  const size = wholeSize ?? header.size;
  if (`${name}${target}`.includes('\0') || !Number.isSafeInteger(size) || size < 0) {
    throw damaged(archive, `the header before byte ${member.offset} has an impossible name or size`);
  }
  return {
    path: Buffer.from(name, 'latin1'),
    type: typeOf(member.typeFlag, name),
    mode: header.mode & 0o7777,
    mtime: Math.floor(Number(pax.get('mtime') ?? Number(header.mtime) / 1000)) || 0,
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
  const { extract } = await import('tar-stream');
  // Its types lack these options.
  const parser = extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object);
  const source = new ByteReader(chunks);
  const members: Member[] = [];
  let failure: unknown;
  const explain = (error: unknown): unknown =>
    failure ?? (errorCode(error) ? error : damaged(archive, errorMessage(error)));

  let resume = (): void => undefined;
  parser.on('drain', () => resume()).on('close', () => resume());
  const feeding = (async (): Promise<void> => {
    for await (const piece of frame(source, archive, limits, (member) => members.push(member))) {
      if (parser.destroying) return;
      if (!parser.write(piece)) await new Promise<void>((resolve) => (resume = resolve));
    }
    parser.end(undefined);
  })().catch((error: unknown) => {
    failure = error;
    parser.destroy(error as Error);
  });

  try {
    for await (const stream of parser) {
      const pieces = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
      // It has no `return`: a reader that stops early must not destroy the parser.
      const next = (): Promise<IteratorResult<Buffer>> =>
        pieces.next().catch((error: unknown) => {
          throw explain(error);
        });
      const entry = toEntry(
        stream.header,
        members.shift() as Member,
        { [Symbol.asyncIterator]: () => ({ next }) },
        archive,
        limits,
      );
      limits.addEntry(entry.path, entry.size);
      yield entry;
      while (!(await next()).done);
    }
    await feeding;
    if (failure) throw failure as Error;
  } catch (error) {
    throw explain(error);
  } finally {
    parser.destroy();
    await feeding;
    await source.close();
  }
}

/** The entries of a tarball in their order, whatever its compression. Memory does not grow with the archive. */
export async function* readTarball(context: TarballContext, path: string): AsyncGenerator<TarEntry> {
  detectCompression(path);
  yield* readTar(decompress(context, path), path, new ArchiveLimits(context.env, path, statSync(path).size));
}

/** Reads a tarball to its end, and throws if it is not a whole one. */
export async function checkTarball(context: TarballContext, path: string): Promise<void> {
  const entries = readTarball(context, path);
  while (!(await entries.next()).done);
}
