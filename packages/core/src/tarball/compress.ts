import { closeSync, openSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { errorCode } from '../errors.ts';
import type { Compression } from './compression.ts';
import { compressorEnvironment, type TarballContext } from './decompress.ts';
import { saveChunks } from './files.ts';

export interface CompressOptions {
  readonly compression: Compression;
  /** The program's default unless given. */
  readonly level?: number | undefined;
}

/** With these, the output depends on neither the clock nor the number of cores. */
const commands = {
  gzip: ['gzip', '-n'],
  bzip2: ['bzip2'],
  xz: ['xz', '-T1'],
  lzma: ['xz', '--format=lzma'],
  lzip: ['lzip'],
  zstd: ['zstd', '-q', '--ultra'],
} as const;

/** Writes `source` to the file `path`, which should be a temporary one, through the system's compressor. */
export async function compress(
  context: TarballContext,
  source: AsyncIterable<Buffer>,
  path: string,
  { compression, level }: CompressOptions,
): Promise<void> {
  if (compression === 'none') return saveChunks(source, path);
  const [program, ...args] = commands[compression];
  const stdout = openSync(path, 'w');
  const levelFlag = level === undefined ? [] : [`-${level}`];
  const child = context.start(program, [...args, ...levelFlag, '-c'], { stdout, env: compressorEnvironment });
  closeSync(stdout);
  const [fed, ended] = await Promise.allSettled([pipeline(source, child.stdin), child.done]);
  // When the compressor fails, the pipe to it breaks, which explains nothing.
  const pipeBroke = fed.status === 'rejected' && /^(EPIPE|ECONNRESET|ERR_STREAM_)/.test(errorCode(fed.reason) ?? '');
  for (const result of pipeBroke ? [ended, fed] : [fed, ended]) if (result.status === 'rejected') throw result.reason;
}
