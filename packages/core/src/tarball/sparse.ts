import { blockSize, readNumber } from './blocks.ts';
import { ByteReader } from './byte-reader.ts';
import { damaged } from './damage.ts';
import type { Member } from './members.ts';
import type { ArchiveLimits } from './limits.ts';

const hole = Buffer.alloc(1 << 16);

/** The whole size of a sparse file; nothing for any other member. */
export function sparseSize({ typeFlag, pax, headers: [header] }: Member): number | undefined {
  if (typeFlag === 'S') return readNumber(header, 483, 12);
  const record = pax.find(([key]) => key === 'GNU.sparse.realsize' || key === 'GNU.sparse.size');
  return record && Number(record[1]);
}

function mapInHeaders(headers: readonly Buffer[]): number[] {
  return headers.flatMap((block, index) => {
    const [start, count] = index === 0 ? [386, 8] : [0, 42];
    const fields = Array.from({ length: count }, (_, number) => start + number * 12);
    return fields.filter((at) => block[at] !== 0).map((at) => readNumber(block, at, 12));
  });
}

/** Format 1.0 has a count and the map as lines in front of the data. */
async function mapInContent(reader: ByteReader, limits: ArchiveLimits): Promise<number[]> {
  const numbers: number[] = [];
  for (let rest = ''; numbers.length <= 2 * (numbers[0] ?? 0);) {
    const block = await reader.read(blockSize);
    const lines = (rest + block.toString('latin1')).split('\n');
    if (lines.length === 1) return [NaN];
    limits.checkHeader(reader.position);
    rest = lines.pop() ?? '';
    numbers.push(...lines.map(Number));
  }
  return numbers.slice(1);
}

/** Offsets and lengths of the stored parts in turn, from any of GNU tar's four formats. */
async function readMap(
  { typeFlag, pax, headers }: Member,
  reader: ByteReader,
  limits: ArchiveLimits,
): Promise<number[]> {
  if (typeFlag === 'S') return mapInHeaders(headers);
  if (pax.some(([key]) => key === 'GNU.sparse.major')) return mapInContent(reader, limits);
  const records = pax.filter(([key]) => /^GNU\.sparse\.(map|offset|numbytes)$/.test(key));
  return records.flatMap(([, value]) => value.split(',').map(Number));
}

/** A sparse file's content with its holes filled. */
export async function* expandSparse(
  member: Member,
  size: number,
  stored: AsyncIterable<Buffer>,
  archive: string,
  limits: ArchiveLimits,
): AsyncGenerator<Buffer> {
  const reader = new ByteReader(stored);
  const map = [...(await readMap(member, reader, limits)), size, 0];
  for (let index = 0, position = 0; index < map.length; index += 2) {
    const [offset = NaN, length = NaN] = map.slice(index, index + 2);
    const valid = Number.isInteger(offset) && offset >= position && length >= 0 && offset + length <= size;
    const start = reader.position;
    if (valid) {
      for (; position < offset; position += hole.length) yield hole.subarray(0, offset - position);
      yield* reader.pieces(length);
    }
    if (!valid || reader.position !== start + length) throw damaged(archive, 'a sparse file has a wrong map');
    position = offset + length;
  }
}
