import { isUtf8 } from 'node:buffer';
import type { Pack } from 'tar-stream';
import { longNameMember } from './blocks.ts';
import { compress, type CompressOptions } from './compress.ts';
import type { TarballContext } from './decompress.ts';

/** An entry from `readTarball` will do. */
export interface NewTarEntry {
  readonly path: Buffer | string;
  /** `file` unless given. An `other` entry is left out. */
  readonly type?: 'file' | 'directory' | 'symlink' | 'hardlink' | 'other';
  /** Only whether a file is executable is kept: modes become 644 and 755. */
  readonly mode?: number;
  /** In seconds since 1970; 0 unless given. */
  readonly mtime?: number;
  readonly target?: Buffer | string;
  readonly content?: Buffer | AsyncIterable<Buffer>;
  /** Needed when the content is a stream. */
  readonly size?: number;
}

export interface TarballOptions extends CompressOptions {
  /** The time of every entry, in place of its own. */
  readonly mtime?: number;
}

type Entries = Iterable<NewTarEntry> | AsyncIterable<NewTarEntry>;

/** tar-stream writes names as UTF-8, so any other goes before the entry in the form of a long name. */
function nameFor(archive: Pack, type: 'L' | 'K', name: Buffer): string {
  if (isUtf8(name)) return name.toString();
  archive.push(longNameMember(type, name));
  return name.toString('latin1', 0, 100).replace(/[^ -~]/g, '_');
}

async function addEntry(archive: Pack, entry: NewTarEntry, mtime: number): Promise<void> {
  const { type = 'file', content = Buffer.alloc(0) } = entry;
  if (type === 'other') return;
  const path = Buffer.from(entry.path);
  const isLink = type === 'symlink' || type === 'hardlink';
  const needsSlash = type === 'directory' && path.at(-1) !== 0x2f;
  const executable = type === 'directory' || (entry.mode ?? 0) & 0o100;
  const sink = archive.entry({
    linkname: isLink ? nameFor(archive, 'K', Buffer.from(entry.target ?? '')) : undefined,
    name: nameFor(archive, 'L', needsSlash ? Buffer.concat([path, Buffer.from('/')]) : path),
    type: type === 'hardlink' ? 'link' : type,
    mode: type === 'symlink' ? 0o777 : executable ? 0o755 : 0o644,
    mtime: new Date(mtime * 1000),
    size: type !== 'file' ? 0 : Buffer.isBuffer(content) ? content.length : entry.size,
  });
  let resume = (): void => undefined;
  const closed = new Promise<void>((resolve) => sink.on('close', resolve).on('error', () => undefined));
  sink.on('drain', () => resume()).on('close', () => resume());
  for await (const piece of type !== 'file' ? [] : Buffer.isBuffer(content) ? [content] : content) {
    if (sink.destroying) break;
    if (piece.length > 0 && !sink.write(piece)) await new Promise<void>((resolve) => (resume = resolve));
  }
  sink.end(undefined);
  await closed;
}

/** An uncompressed archive of the entries, owned by root. */
export async function* packTar(entries: Entries, mtime?: number): AsyncGenerator<Buffer> {
  const archive = (await import('tar-stream')).pack();
  void (async (): Promise<void> => {
    for await (const entry of entries) await addEntry(archive, entry, mtime ?? entry.mtime ?? 0);
    archive.finalize();
  })().catch((error: unknown) => archive.destroy(error as Error));
  yield* archive as AsyncIterable<Buffer>;
}

/** Writes the file `path`, which should be a temporary one. The same entries in the same order give the same bytes. */
export function writeTarball(
  context: TarballContext,
  path: string,
  entries: Entries,
  options: TarballOptions,
): Promise<void> {
  return compress(context, packTar(entries, options.mtime), path, options);
}
