import { ByteReader } from '../tarball/byte-reader.ts';
import { readChunks } from '../tarball/decompress.ts';

export interface Comparison {
  /** How many bytes agreed, to the nearest chunk. */
  readonly length: number;
  /** `prefix` means that the file goes on after the stream's end. */
  readonly verdict: 'same' | 'prefix' | 'different';
}

/** Compares a stream with a file from `start` on, and stops reading at the first difference. */
export async function compareWithFile(chunks: AsyncIterable<Buffer>, path: string, start = 0): Promise<Comparison> {
  const file = new ByteReader(readChunks(path, { start }));
  let length = 0;
  try {
    for await (const chunk of chunks) {
      if (!chunk.equals(await file.read(chunk.length))) return { length, verdict: 'different' };
      length += chunk.length;
    }
    return { length, verdict: (await file.some()).length === 0 ? 'same' : 'prefix' };
  } finally {
    await file.close();
  }
}
