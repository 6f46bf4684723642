import { closeSync, createReadStream, openSync, statSync, type ReadStream } from 'node:fs';
import { errorCode, errorMessage } from '../errors.ts';
import type { Amount } from '../log/progress.ts';
import type { Context } from '../plugin/types.ts';
import { detectCompression, type Compression } from './compression.ts';
import { damaged, truncated } from './damage.ts';
import { chunkSize } from './files.ts';
import { ArchiveLimits } from './limits.ts';
import { measureReading, type Meter } from './meter.ts';

export type TarballContext = Pick<Context<unknown>, 'start' | 'env' | 'signal'>;

/** The variables through which a user's settings would reach the compressors. */
export const compressorEnvironment = {
  LC_ALL: 'C',
  GZIP: undefined,
  BZIP: undefined,
  BZIP2: undefined,
  XZ_OPT: undefined,
  XZ_DEFAULTS: undefined,
  ZSTD_CLEVEL: undefined,
  ZSTD_NBTHREADS: undefined,
};

function openMetered(path: string, meter: Meter): ReadStream {
  const file = createReadStream(path, { highWaterMark: chunkSize });
  meter.measure = (): Amount => ({ done: file.bytesRead, total: statSync(path).size, unit: 'bytes' });
  return file;
}

/** Node's zlib inflates twice as fast as the gzip program, and off the main thread. */
async function* inflate(path: string, meter: Meter): AsyncGenerator<Buffer> {
  const file = openMetered(path, meter);
  const gunzip = process.getBuiltinModule('node:zlib').createGunzip({ chunkSize });
  try {
    yield* file.on('error', (error) => gunzip.destroy(error)).pipe(gunzip);
  } catch (error) {
    if (errorCode(error) === 'Z_BUF_ERROR') throw truncated(path);
    throw errorCode(error)?.startsWith('Z_') ? damaged(path, errorMessage(error)) : error;
  } finally {
    file.destroy();
  }
}

async function* runDecompressor(
  context: TarballContext,
  path: string,
  kind: Compression,
  meter: Meter,
): AsyncGenerator<Buffer> {
  const program = kind === 'lzma' ? 'xz' : kind;
  const args = ['-dc', ...(program === 'xz' ? ['-T1'] : []), ...(program === 'zstd' ? ['--long=31'] : [])];
  const stdin = openSync(path, 'r');
  const child = context.start(program, args, { stdin, env: compressorEnvironment, check: false });
  meter.measure = (): Amount => measureReading(stdin);
  child.done.catch(() => undefined);
  try {
    yield* child.stdout;
    const { exitCode, stderr } = await child.done;
    context.signal.throwIfAborted();
    if (exitCode === 0) return;
    if (/unexpected(ly| end)|premature end|truncated/i.test(stderr)) throw truncated(path);
    throw damaged(path, stderr.trim().split('\n')[0] || `${program} failed with status ${exitCode}`);
  } finally {
    child.kill();
    closeSync(stdin);
  }
}

/** The bytes of the tar archive in a file, whatever its compression. */
export async function* decompress(context: TarballContext, path: string, meter: Meter = {}): AsyncGenerator<Buffer> {
  const compression = detectCompression(path);
  const limits = new ArchiveLimits(context.env, path, statSync(path).size);
  let chunks: AsyncIterable<Buffer>;
  if (compression === 'none') chunks = openMetered(path, meter);
  else chunks = compression === 'gzip' ? inflate(path, meter) : runDecompressor(context, path, compression, meter);
  for await (const chunk of chunks) {
    context.signal.throwIfAborted();
    limits.addBytes(chunk.length);
    yield chunk;
  }
  meter.measure = undefined;
}
