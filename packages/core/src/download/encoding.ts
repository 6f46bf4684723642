import { createReadStream, createWriteStream, renameSync, statSync } from 'node:fs';
import type { Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import type { Environment } from '../process/types.ts';
import { ArchiveLimits } from '../tarball/limits.ts';

const decoders = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;

async function decodedHead(path: string): Promise<Buffer> {
  const file = createReadStream(path);
  try {
    for await (const chunk of file.pipe(createGunzip())) return chunk as Buffer;
    return Buffer.alloc(0);
  } finally {
    file.destroy();
  }
}

/** Many servers label a `.tar.gz` with `Content-Encoding: gzip` and send it as it is. */
async function isOnlyALabel(path: string, name: string): Promise<boolean> {
  if (!isGzip(await buffer(createReadStream(path, { end: 1 })))) return true;
  const inner = await decodedHead(path);
  if (/\.t?gz$/i.test(name)) return !isGzip(inner);
  return inner.toString('latin1', 257, 262) === 'ustar' && !/\.tar$/i.test(name);
}

/** Takes off a layer that the server added for the transfer, and never the file's own compression. */
export async function undoContentEncoding(
  path: string,
  name: string,
  header: string | undefined,
  env: Environment,
): Promise<void> {
  const decoder = decoders.get(header?.trim().toLowerCase() ?? '');
  if (!decoder || (decoder === createGunzip && (await isOnlyALabel(path, name)))) return;
  const limits = new ArchiveLimits(env, name, statSync(path).size);
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      limits.addBytes(chunk.length);
      yield chunk;
    }
  }
  await pipeline(createReadStream(path), decoder(), counted, createWriteStream(`${path}.decoded`));
  renameSync(`${path}.decoded`, path);
}
