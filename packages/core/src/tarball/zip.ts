import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Entry as ZipEntry, ZipFile } from 'yauzl';
import { errorMessage, GbpError } from '../errors.ts';
import type { Amount } from '../log/progress.ts';
import type { Context } from '../plugin/types.ts';
import { ByteReader } from './byte-reader.ts';
import { ArchiveLimits } from './limits.ts';
import type { Meter } from './meter.ts';
import type { TarEntry } from './read.ts';

const madeOnDos = 0;
const madeOnUnix = [3, 19];
const longestLink = 4096;
const unicodePathField = 0x7075;
const nameIsUtf8 = 1 << 11;
/** Shrink, implode, Deflate64 and bzip2. */
const methodsOfUnzip = [1, 6, 9, 12];

function unreadable(path: string, error: unknown): GbpError {
  if (error instanceof GbpError) return error;
  return new GbpError(
    'zip-unreadable',
    `Cannot read the zip file '${path}': ${errorMessage(error)}`,
    'If it is truncated, download it again. If it is encrypted or needs another program, unzip it and import the directory.',
  );
}

/** The content of all members in a row, for the methods that yauzl lacks. */
async function* runUnzip(context: Context<unknown>, path: string): AsyncGenerator<Buffer> {
  const env = { UNZIP: undefined, UNZIPOPT: undefined };
  // It takes the archive's name for a pattern.
  const name = resolve(path).replace(/[*?[]/g, '[$&]');
  const unzip = context.start('unzip', ['-p', '-P', '', name], { env, stdin: 'ignore', check: false });
  unzip.done.catch(() => undefined);
  try {
    yield* unzip.stdout;
    const { exitCode, stderr } = await unzip.done;
    if (exitCode !== 0) throw new Error(stderr.trim() || `unzip failed with status ${exitCode}`);
  } finally {
    unzip.kill();
  }
}

async function* readContent(
  open: () => Promise<AsyncIterable<Buffer>>,
  member: ZipEntry,
  path: string,
): AsyncGenerator<Buffer> {
  const { crc32 } = process.getBuiltinModule('node:zlib');
  try {
    let checksum = 0;
    for await (const piece of await open()) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    if (checksum !== member.crc32) throw new Error(`the checksum of '${String(member.fileNameRaw)}' is wrong`);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Beside a name in their own code page, Windows programs store it in UTF-8. That counts while its checksum fits. */
function nameOf({ fileNameRaw, extraFields, generalPurposeBitFlag }: ZipEntry): Buffer {
  const field = extraFields.find(({ id }) => id === unicodePathField)?.data;
  if (!field || field.length <= 5 || field[0] !== 1 || generalPurposeBitFlag & nameIsUtf8) return fileNameRaw;
  return field.readUInt32LE(1) === process.getBuiltinModule('node:zlib').crc32(fileNameRaw)
    ? field.subarray(5)
    : fileNameRaw;
}

async function toEntry(member: ZipEntry, content: AsyncIterable<Buffer>): Promise<Omit<TarEntry, 'offset'>> {
  const { buffer } = process.getBuiltinModule('node:stream/consumers');
  const system = member.versionMadeBy >> 8;
  const stored = nameOf(member).toString('latin1');
  const name = system === madeOnDos && !stored.includes('/') ? stored.replaceAll('\\', '/') : stored;
  const mode = (madeOnUnix.includes(system) && member.externalFileAttributes >>> 16) || 0o644;
  const isLink = (mode & 0o170000) === 0o120000 && member.uncompressedSize <= longestLink;
  const type = name.endsWith('/') ? 'directory' : isLink ? 'symlink' : 'file';
  return {
    path: Buffer.from(name, 'latin1'),
    type,
    mode: mode & 0o777,
    mtime: Math.floor(member.getLastModDate({ timezone: 'UTC' }).getTime() / 1000),
    target: type === 'symlink' ? await buffer(content) : Buffer.alloc(0),
    size: type === 'file' ? member.uncompressedSize : 0,
    content,
  };
}

/** A zip file's members, in the form of a tarball's. What it needs is loaded only now, since few runs meet a zip. */
export async function* readZip(
  context: Context<unknown>,
  path: string,
  meter: Meter = {},
): AsyncGenerator<Omit<TarEntry, 'offset'>> {
  const { openPromise } = await import('yauzl');
  const limits = new ArchiveLimits(context.env, path, statSync(path).size);
  const unzipped = new ByteReader(runUnzip(context, path));
  async function open(zip: ZipFile, member: ZipEntry, offset: number): Promise<AsyncIterable<Buffer>> {
    const method = member.compressionMethod;
    if (member.isEncrypted() || !methodsOfUnzip.includes(method)) return zip.openReadStreamPromise(member);
    await unzipped.skip(offset - unzipped.position);
    return unzipped.pieces(member.uncompressedSize);
  }

  let zip: ZipFile | undefined;
  let offset = 0;
  try {
    zip = await openPromise(path, { decodeStrings: false, autoClose: false });
    const amount = { done: 0, total: zip.entryCount, unit: 'files' };
    meter.measure = (): Amount => amount;
    for await (const member of zip.eachEntry()) {
      context.signal.throwIfAborted();
      limits.addEntry(nameOf(member), member.uncompressedSize);
      yield await toEntry(member, readContent(open.bind(undefined, zip, member, offset), member, path));
      offset += member.uncompressedSize;
      amount.done++;
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    meter.measure = undefined;
    zip?.close();
    await unzipped.close();
  }
}
