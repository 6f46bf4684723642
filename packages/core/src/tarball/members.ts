// tar-stream does not read archives here: it decodes pax names as UTF-8, loses its place in sparse files and reads on
// past the end marker, and making up for that took more code and time than reading the headers does.
import { blockSize, field, isHeader, isZero, padding, readNumber, readText } from './blocks.ts';
import type { ByteReader } from './byte-reader.ts';
import { notATarball } from './compression.ts';
import { damaged, truncated } from './damage.ts';
import type { ArchiveLimits } from './limits.ts';

/** The headers of one entry. Texts have a character for each byte. */
export interface Member {
  readonly typeFlag: string;
  readonly name: string;
  readonly target: string;
  /** Where its content starts in the archive. */
  readonly offset: number;
  /** How many bytes of content are stored, without padding. */
  readonly size: number;
  /** Its pax records in order. */
  readonly pax: readonly (readonly [string, string])[];
  /** Its header, and the blocks that continue an old-style sparse map. */
  readonly headers: readonly [Buffer, ...Buffer[]];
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

export function paxValue(pax: Member['pax'], wanted: string): string | undefined {
  return pax.findLast(([key]) => key === wanted)?.[1];
}

/** Only POSIX headers have the prefix: GNU tar keeps other things in its place. */
function nameIn(header: Buffer): string {
  const name = readText(header, 0, 100);
  const prefix = readText(header, field.magic, 6) === 'ustar' ? readText(header, field.prefix, 155) : '';
  return prefix ? `${prefix}/${name}` : name;
}

/** Like GNU tar, ignore the size in the header of a hard link, and any size of a directory. */
function storedSize(header: Buffer, typeFlag: string, paxSize: string | undefined): number {
  if (typeFlag === '5') return 0;
  if (paxSize !== undefined) return Number(paxSize);
  return typeFlag === '1' ? 0 : readNumber(header, field.size, 12);
}

async function readExactly(reader: ByteReader, length: number, path: string): Promise<Buffer> {
  const bytes = await reader.read(length);
  if (bytes.length < length) throw truncated(path);
  return bytes;
}

/** Nothing at the end of the archive. */
async function readHeader(reader: ByteReader, path: string): Promise<Buffer | undefined> {
  const { position } = reader;
  const block = await reader.read(blockSize);
  if (block.length < blockSize && position === 0) throw notATarball(path, block);
  if (isZero(block)) return undefined;
  if (block.length < blockSize) throw truncated(path);
  if (isHeader(block)) return block;
  throw position === 0 ? notATarball(path, block) : damaged(path, `there is no tar header at byte ${position}`);
}

/** Reads up to the content of the next entry, if there is one. `path` names the archive in errors. */
export async function readMember(reader: ByteReader, path: string, limits: ArchiveLimits): Promise<Member | undefined> {
  let pax: Member['pax'] = [];
  const longNames = new Map<string, string>();
  for (let header; (header = await readHeader(reader, path));) {
    const typeFlag = header.toString('latin1', field.type, field.type + 1);
    const isMetadata = 'xXgLKN'.includes(typeFlag);
    const size = storedSize(header, typeFlag, isMetadata ? undefined : paxValue(pax, 'size'));
    if (!Number.isSafeInteger(size) || size < 0) {
      throw damaged(path, `the header at byte ${reader.position - blockSize} has an impossible size`);
    }
    if (isMetadata) {
      limits.checkHeader(size);
      limits.addBytes(size);
      const content = await readExactly(reader, size + padding(size).length, path);
      if ('xX'.includes(typeFlag)) pax = parsePax(content.subarray(0, size));
      else longNames.set(typeFlag, readText(content, 0, size));
      continue;
    }
    const headers: [Buffer, ...Buffer[]] = [header];
    for (let more = typeFlag === 'S' && header[482]; more; more = headers.at(-1)?.[504]) {
      limits.checkHeader(headers.push(await readExactly(reader, blockSize, path)) * blockSize);
    }
    const name = paxValue(pax, 'GNU.sparse.name') || paxValue(pax, 'path') || longNames.get('L') || nameIn(header);
    const target = paxValue(pax, 'linkpath') || longNames.get('K') || readText(header, field.target, 100);
    return { typeFlag, name, target, offset: reader.position, size, pax, headers };
  }
  return undefined;
}
