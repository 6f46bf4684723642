import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';

export const chunkSize = 1 << 18;

export function readChunks(path: string, range: { start?: number; end?: number } = {}): AsyncIterable<Buffer> {
  return createReadStream(path, { highWaterMark: chunkSize, ...range });
}

/** Blocking writes reach the page cache with half the work of a stream's. */
export async function saveChunks(chunks: AsyncIterable<Buffer>, path: string, flags: 'w' | 'a' = 'w'): Promise<void> {
  const file = openSync(path, flags);
  try {
    for await (const chunk of chunks) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
}
