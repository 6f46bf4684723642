import type { Recipe } from './recipe.ts';

export interface GzipHeader {
  readonly length: number;
  readonly timestamp: number;
  /** The level, if the header says that it was the fastest or the best. */
  readonly level: number | undefined;
  readonly system: number;
  readonly name: string;
}

const flags = { checksum: 2, extra: 4, name: 8, comment: 16 };
const unix = 3;

/** Reads the header (RFC 1952) at the start of a sound gzip file. */
export function parseGzipHeader(start: Buffer): GzipHeader {
  const has = (flag: number): boolean => (start.readUInt8(3) & flag) !== 0;
  let length = 10 + (has(flags.extra) ? 2 + start.readUInt16LE(10) : 0);
  const readString = (): string => start.toString('utf8', length, (length = start.indexOf(0, length) + 1) - 1);
  const name = has(flags.name) ? readString() : '';
  if (has(flags.comment)) readString();
  return {
    length: length + (has(flags.checksum) ? 2 : 0),
    timestamp: start.readUInt32LE(4),
    level: { 2: 9, 4: 1 }[start.readUInt8(8)],
    system: start.readUInt8(9),
    name,
  };
}

/** The likeliest first. A header that none of them can write is mended by a patch. */
export function gzipRecipes({ timestamp, level, system, name }: GzipHeader): Recipe[] {
  const filename = /^[ -.0-~]{1,255}$/.test(name) ? name : '';
  const naming = filename ? [] : timestamp ? ['-n', '-M'] : ['-n'];
  const gnu = ['--gnu', ...naming];
  const zlib = [...naming, ...(system === unix ? [] : ['--osflag', String(system)])];
  const common = system === unix ? [gnu, zlib] : [zlib, gnu];
  const rsyncable = ['--16-rsyncable', '--new-rsyncable', '--rsyncable'].map((flag) => [...gnu, flag]);
  const perl = [...zlib, '--quirk', 'perl'];
  const likely = level ?? 6;
  const at = (each: number, variants: string[][]): string[][] => variants.map((params) => [...params, `-${each}`]);
  return [
    ...at(likely, [...common, ...rsyncable, perl]),
    ...[9, 6, 1, 5, 7, 8, 4, 3, 2].flatMap((other) => (other === likely ? [] : at(other, [...common, perl]))),
  ].map((params) => ({ type: 'gz', params: params.join(' '), filename, timestamp: String(timestamp) }));
}
