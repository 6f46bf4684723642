import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** A part of an xdelta3 patch that can be applied before the rest. */
export interface PatchWindow {
  /** Where it ends in the patch. */
  readonly end: number;
  /** How much of the base it needs. */
  readonly reach: number;
}

const magic = Buffer.from([0xd6, 0xc3, 0xc4, 0]);
const headerFlags = { compressor: 1, codeTable: 2, applicationData: 4 };
const windowFlags = { fromBase: 1, fromTarget: 2 };
const mostWindows = 1 << 16;
const farthestReach = 2 ** 40;

/** Reads the outline of a patch (RFC 3284). One that makes no sense has no windows. */
export function readWindows(path: string): PatchWindow[] {
  const file = openSync(path, 'r');
  const { size } = fstatSync(file);
  const one = Buffer.alloc(1);
  let position = 0;
  const byte = (): number => (position < size && readSync(file, one, 0, 1, position++) ? one.readUInt8() : NaN);
  function integer(): number {
    let value = 0;
    for (let digits = 0; digits < 7; digits++) {
      const digit = byte();
      value = value * 128 + (digit % 128);
      if (digit < 128) return value;
    }
    return NaN;
  }
  const skip = (length: number): number => (position += length);
  try {
    if (!magic.every((expected) => byte() === expected)) return [];
    const flags = byte();
    if (flags & headerFlags.compressor) skip(1);
    if (flags & headerFlags.codeTable) skip(integer());
    if (flags & headerFlags.applicationData) skip(integer());
    const windows: PatchWindow[] = [];
    while (position < size && windows.length < mostWindows) {
      const source = byte();
      const segmentEnd = source & (windowFlags.fromBase | windowFlags.fromTarget) ? integer() + integer() : 0;
      windows.push({ reach: source & windowFlags.fromBase ? segmentEnd : 0, end: skip(integer()) });
    }
    return position === size && windows.every(({ reach }) => reach < farthestReach) ? windows : [];
  } finally {
    closeSync(file);
  }
}
