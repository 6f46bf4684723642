import { closeSync, createReadStream, openSync, statSync } from 'node:fs';
import { errorCode, errorMessage } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import { detectCompression, type Compression } from './compression.ts';
import { damaged, truncated } from './damage.ts';
import { chunkSize, readChunks } from './files.ts';
import { ArchiveLimits } from './limits.ts';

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

/** Node's zlib inflates twice as fast as the gzip program, and off the main thread. */
async function* inflate(path: string): AsyncGenerator<Buffer> {
  const file = createReadStream(path, { highWaterMark: chunkSize });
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

async function* runDecompressor(context: TarballContext, path: string, kind: Compression): AsyncGenerator<Buffer> {
  const program = kind === 'lzma' ? 'xz' : kind;
  const args = ['-dc', ...(program === 'xz' ? ['-T1'] : []), ...(program === 'zstd' ? ['--long=31'] : [])];
  const stdin = openSync(path, 'r');
  const child = context.start(program, args, { stdin, env: compressorEnvironment, check: false });
  closeSync(stdin);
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
  }
}

/** The bytes of the tar archive in a file, whatever its compression. */
export async function* decompress(context: TarballContext, path: string): AsyncGenerator<Buffer> {
  const compression = detectCompression(path);
  const limits = new ArchiveLimits(context.env, path, statSync(path).size);
  let chunks: AsyncIterable<Buffer>;
  if (compression === 'none') chunks = readChunks(path);
  else chunks = compression === 'gzip' ? inflate(path) : runDecompressor(context, path, compression);
  for await (const chunk of chunks) {
    context.signal.throwIfAborted();
    limits.addBytes(chunk.length);
    yield chunk;
  }
}
