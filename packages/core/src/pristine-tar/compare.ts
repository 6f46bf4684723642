import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

export interface Comparison {
  /** How many bytes agreed, to the nearest chunk. */
  readonly length: number;
  /** `prefix` means that the file goes on after the stream's end. */
  readonly verdict: 'same' | 'prefix' | 'different';
}

/** Compares a stream with a file from `start` on, and stops reading at the first difference. */
export async function compareWithFile(chunks: AsyncIterable<Buffer>, path: string, start = 0): Promise<Comparison> {
  const file = openSync(path, 'r');
  let [length, expected] = [0, Buffer.alloc(0)];
  try {
    for await (const chunk of chunks) {
      if (expected.length < chunk.length) expected = Buffer.allocUnsafe(chunk.length);
      const count = readSync(file, expected, 0, chunk.length, start + length);
      if (!chunk.equals(expected.subarray(0, count))) return { length, verdict: 'different' };
      length += count;
    }
    return { length, verdict: start + length === fstatSync(file).size ? 'same' : 'prefix' };
  } finally {
    closeSync(file);
  }
}
