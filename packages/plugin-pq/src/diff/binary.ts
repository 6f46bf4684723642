import { createHash } from 'node:crypto';
import { inflateSync } from 'node:zlib';
import { GbpError } from '@gbp-ts/core';
import { toBuffer, toBytes, type Bytes } from '../bytes.ts';
import type { SizeLimit } from '../size-limit.ts';
import { PatchProblem, type BinaryHunk, type FileDiff } from './types.ts';

const letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const base85 = `0123456789${letters}!#$%&()*+-;<=>?@^_\`{|}~`;

/** A letter gives the number of bytes; each five digits after it give four of them. */
function decodeLine(line: Bytes): Buffer {
  const length = letters.indexOf(line.charAt(0)) + 1;
  const bytes = Buffer.alloc(Math.ceil(length / 4) * 4);
  for (let group = 0; group * 4 < length; group++) {
    let value = 0;
    for (const digit of line.slice(1 + group * 5, 6 + group * 5)) value = value * 85 + base85.indexOf(digit);
    bytes.writeUInt32BE(value, group * 4);
  }
  return bytes.subarray(0, length);
}

/** Follows the delta format of gitformat-pack(5). */
function applyDelta(source: Buffer, delta: Buffer, limit: SizeLimit): Buffer {
  let at = 0;
  const next = (): number => delta.readUInt8(at++);
  const size = (): number => {
    const byte = next();
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * size();
  };
  const sparse = (present: number): number =>
    [0, 1, 2, 3].reduce((sum, place) => ((present >> place) & 1 ? sum + next() * 256 ** place : sum), 0);

  const [sourceSize, resultSize] = [size(), size()];
  if (sourceSize !== source.length) throw new RangeError('wrong size');
  limit.check(resultSize, 'The result of a binary diff');
  const result = Buffer.alloc(resultSize);
  let filled = 0;
  while (at < delta.length) {
    const code = next();
    const copies = code >= 0x80;
    const [start, length] = copies ? [sparse(code & 0xf), sparse((code >> 4) & 7) || 0x10000] : [at, code];
    if (!copies) at += length;
    filled += (copies ? source : delta).copy(result, filled, start, start + length);
  }
  if (filled !== resultSize) throw new RangeError('wrong size');
  return result;
}

function hasId(content: Buffer, id: string): boolean {
  const hashes = ['sha1', 'sha256'].map((name) => createHash(name).update(`blob ${content.length}\0`).update(content));
  return hashes.some((hash) => hash.digest('hex').startsWith(id));
}

/** Applies what `git diff --binary` writes. */
export function applyBinary(content: Bytes, { line, oldId = '' }: FileDiff, hunk: BinaryHunk, limit: SizeLimit): Bytes {
  const source = toBuffer(content);
  if (!/^0*$/.test(oldId) && !hasId(source, oldId)) {
    throw new PatchProblem(line, 'the binary file is not the one that this diff was made for');
  }
  limit.check(hunk.size, 'The data of a binary diff');
  try {
    const data = inflateSync(Buffer.concat(hunk.lines.map(decodeLine)), { maxOutputLength: hunk.size + 1 });
    if (data.length !== hunk.size) throw new RangeError('wrong size');
    return toBytes(hunk.method === 'literal' ? data : applyDelta(source, data, limit));
  } catch (error) {
    if (error instanceof GbpError) throw error;
    throw new PatchProblem(line, 'the binary data is damaged');
  }
}
