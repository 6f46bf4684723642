import * as blocks from './blocks.ts';
import type { ByteReader } from './byte-reader.ts';
import { notATarball } from './compression.ts';
import { damaged, truncated } from './damage.ts';
import type { ArchiveLimits } from './limits.ts';

const { blockSize, field } = blocks;

/** What tar-stream does not tell of a member. */
export interface Member {
  readonly typeFlag: string;
  /** Where its content starts in the archive. */
  readonly offset: number;
  /** Its pax records in order, with a character for each byte. */
  readonly pax: readonly (readonly [string, string])[];
  /** Its header, and the blocks that continue an old-style sparse map. */
  readonly headers: readonly Buffer[];
}

function parsePax(content: Buffer): [string, string][] {
  const records: [string, string][] = [];
  for (let at = 0; at < content.length;) {
    const length = parseInt(content.toString('latin1', at, at + 12), 10);
    const [, key, value] = /^\d+ ([^=]*)=(.*)\n$/s.exec(content.toString('latin1', at, at + length)) ?? [];
    if (key === undefined || value === undefined) break;
    records.push([key, value]);
    at += length;
  }
  return records;
}

/** The header as tar-stream must see it to agree with GNU tar, which ignores a size on these types. */
function normalize(header: Buffer, path: string, position: number): Buffer {
  const standard = blocks.hasStandardChecksum(header);
  if (!standard && !blocks.isHeader(header)) {
    throw position === 0 ? notATarball(path, header) : damaged(path, `there is no tar header at byte ${position}`);
  }
  const hasContent = !'15'.includes(header.toString('latin1', field.type, field.type + 1));
  if (standard && (hasContent || blocks.readNumber(header, field.size, 12) === 0)) return header;
  const copy = Buffer.from(header);
  if (!hasContent) blocks.writeNumber(copy, field.size, 12, 0);
  return blocks.setChecksum(copy);
}

/**
 * Passes an archive on to tar-stream, making up for where that differs from GNU tar: it decodes pax names as UTF-8,
 * loses its place in sparse files, and reads on past the end marker.
 */
export async function* frame(
  reader: ByteReader,
  path: string,
  limits: ArchiveLimits,
  found: (member: Member) => void,
): AsyncGenerator<Buffer> {
  const readAll = async (length: number): Promise<Buffer> => {
    const bytes = await reader.read(length);
    if (bytes.length < length) throw truncated(path);
    return bytes;
  };
  for (let pax: Member['pax'] = []; ;) {
    const position = reader.position;
    const block = await reader.read(blockSize);
    if (block.length < blockSize && position === 0) throw notATarball(path, block);
    if (block[0] === undefined || (block[0] === 0 && block.every((byte) => byte === 0))) break;
    if (block.length < blockSize) throw truncated(path);
    const header = normalize(block, path, position);
    const typeFlag = header.toString('latin1', field.type, field.type + 1);
    const isMetadata = 'xXgLKN'.includes(typeFlag);
    const paxSize = isMetadata ? undefined : pax.findLast(([key]) => key === 'size')?.[1];
    const size = paxSize === undefined ? blocks.readNumber(header, field.size, 12) : Number(paxSize);
    if (!Number.isSafeInteger(size) || size < 0) {
      throw damaged(path, `the header at byte ${position} has an impossible size`);
    }
    const stored = size + blocks.padding(size).length;
    if (isMetadata) {
      limits.checkHeader(size);
      limits.addBytes(size);
      const content = await readAll(stored);
      if ('xX'.includes(typeFlag)) pax = parsePax(content.subarray(0, size));
      else if ('LK'.includes(typeFlag)) yield Buffer.concat([header, content]);
      continue;
    }
    const headers = [header];
    for (let more = typeFlag === 'S' && header[482]; more; more = headers.at(-1)?.[504]) {
      limits.checkHeader(headers.push(await readAll(blockSize)) * blockSize);
    }
    found({ typeFlag, offset: reader.position, pax, headers });
    pax = [];
    yield paxSize === undefined ? header : withSize(header, size);
    if (typeFlag === '5') continue;
    const end = reader.position + stored;
    while (reader.position < end) {
      const piece = await reader.some(end - reader.position);
      if (piece.length === 0) throw truncated(path);
      yield piece;
    }
  }
  // The decompressor checks its checksum only at the very end.
  await reader.skip();
}

function withSize(header: Buffer, size: number): Buffer {
  const copy = Buffer.from(header);
  blocks.writeNumber(copy, field.size, 12, size);
  return blocks.setChecksum(copy);
}
