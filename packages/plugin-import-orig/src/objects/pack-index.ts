import { createHash } from 'node:crypto';

/** Where an object lies in a pack. */
export interface PackedObject {
  readonly id: string;
  readonly offset: number;
  /** The CRC-32 of its bytes in the pack. */
  readonly crc: number;
}

const signature = Buffer.from('\xfftOc\0\0\0\x02', 'latin1');
const firstLargeOffset = 2 ** 31;

/** A pack's index in version 2, as gitformat-pack(5) describes it. */
export function packIndex(unsorted: readonly PackedObject[], packChecksum: Buffer, algorithm: string): Buffer {
  const objects = unsorted.toSorted((left, right) => (left.id < right.id ? -1 : 1));
  const idLength = packChecksum.length;
  const ids = Buffer.alloc(objects.length * idLength);
  const [crcs, offsets] = [Buffer.alloc(objects.length * 4), Buffer.alloc(objects.length * 4)];
  const largeOffsets: Buffer[] = [];
  objects.forEach(({ id, offset, crc }, index) => {
    ids.write(id, index * idLength, 'hex');
    crcs.writeUInt32BE(crc, index * 4);
    offsets.writeUInt32BE(offset < firstLargeOffset ? offset : firstLargeOffset + largeOffsets.length, index * 4);
    if (offset >= firstLargeOffset) largeOffsets.push(Buffer.from(offset.toString(16).padStart(16, '0'), 'hex'));
  });
  const fanOut = Buffer.alloc(256 * 4);
  for (let firstByte = 0, count = 0; firstByte < 256; firstByte++) {
    while (ids[count * idLength] === firstByte) count++;
    fanOut.writeUInt32BE(count, firstByte * 4);
  }
  const body = Buffer.concat([signature, fanOut, ids, crcs, offsets, ...largeOffsets, packChecksum]);
  return Buffer.concat([body, createHash(algorithm).update(body).digest()]);
}
