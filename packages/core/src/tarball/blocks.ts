export const blockSize = 512;

/** Where the fields of a header block start. */
export const field = {
  mode: 100,
  size: 124,
  mtime: 136,
  checksum: 148,
  type: 156,
  target: 157,
  magic: 257,
  prefix: 345,
} as const;

const zeros = Buffer.alloc(blockSize);

export function isZero(block: Buffer): boolean {
  return block.equals(zeros.subarray(0, block.length));
}

/** The zeros that fill the last block of some content. */
export function padding(size: number): Buffer {
  return zeros.subarray(0, (blockSize - (size % blockSize)) % blockSize);
}

/** Up to the first NUL, with a character for each byte. */
export function readText(block: Buffer, start: number, length: number): string {
  const end = block.indexOf(0, start);
  return block.toString('latin1', start, end < 0 ? start + length : Math.min(end, start + length));
}

/** Octal, or GNU tar's base 256 for a number that is negative or too big for that. */
export function readNumber(block: Buffer, start: number, length: number): number {
  if (block[start] === 0x80)
    return block.subarray(start + 1, start + length).reduce((sum, byte) => sum * 256 + byte, 0);
  if (block[start] === 0xff) return block.subarray(start, start + length).reduce((sum, byte) => sum * 256 + byte, -1);
  const digits = /^[ \0]*([0-7]*)([ \0]|$)/.exec(block.toString('latin1', start, start + length))?.[1];
  return digits === undefined ? NaN : parseInt(digits || '0', 8);
}

export function writeNumber(block: Buffer, start: number, length: number, value: number): void {
  if (value < 8 ** (length - 1)) {
    block.write(`${value.toString(8).padStart(length - 1, '0')}\0`, start, 'latin1');
    return;
  }
  block.fill(0, start, start + length)[start] = 0x80;
  block.writeBigUInt64BE(BigInt(value), start + length - 8);
}

function checksum(block: Uint8Array | Int8Array): number {
  let sum = 8 * 0x20;
  for (let at = 0; at < field.checksum; at++) sum += block[at] ?? 0;
  for (let at: number = field.type; at < blockSize; at++) sum += block[at] ?? 0;
  return sum;
}

/** Some old programs summed signed bytes. */
export function isHeader(block: Buffer): boolean {
  const stated = readNumber(block, field.checksum, 8);
  return stated === checksum(block) || stated === checksum(new Int8Array(block));
}

export function setChecksum(block: Buffer): Buffer {
  block.write(`${checksum(block).toString(8).padStart(6, '0')}\0 `, field.checksum, 'latin1');
  return block;
}

/** A header in GNU tar's format, owned by root and dated 1970. The name is cut to what fits. */
export function gnuHeader(name: Buffer, type: string, size: number): Buffer {
  const block = Buffer.allocUnsafe(blockSize).fill(0);
  name.copy(block, 0, 0, field.mode);
  block.write('0000644\x000000000\x000000000\x0000000000000\x0000000000000', field.mode, 'latin1');
  writeNumber(block, field.size, 12, size);
  block.write(type, field.type, 'latin1');
  block.write('ustar  ', field.magic, 'latin1');
  return block;
}

/** The member with which GNU tar gives the next one's name (`L`) or link target (`K`). */
export function longNameMember(type: 'L' | 'K', name: Buffer, adjust?: (header: Buffer) => void): Buffer {
  const header = gnuHeader(Buffer.from('././@LongLink'), type, name.length + 1);
  adjust?.(header);
  return Buffer.concat([setChecksum(header), name, Buffer.alloc(1), padding(name.length + 1)]);
}
