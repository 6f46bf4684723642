import { closeSync, openSync, readSync, writeSync } from 'node:fs';

const blockSize = 512;
const fields = { size: 124, time: 136, checksum: 148, magic: 257 };

/** Gives every entry of an archive by `git archive` this time. For a bare tree, git stamps them with the clock's. */
export function setTimes(path: string, seconds: number): void {
  const file = openSync(path, 'r+');
  const header = Buffer.alloc(blockSize);
  const readHeader = (offset: number): boolean =>
    readSync(file, header, 0, blockSize, offset) === blockSize &&
    header.indexOf('ustar', fields.magic) === fields.magic;
  try {
    for (let offset = 0; readHeader(offset);) {
      header.write(seconds.toString(8).padStart(11, '0'), fields.time);
      header.fill(' ', fields.checksum, fields.checksum + 8);
      const sum = header.reduce((total, byte) => total + byte, 0);
      header.write(`${sum.toString(8).padStart(7, '0')}\0`, fields.checksum);
      writeSync(file, header, 0, blockSize, offset);
      const size = parseInt(header.toString('latin1', fields.size, fields.time), 8);
      offset += blockSize * (1 + Math.ceil(size / blockSize));
    }
  } finally {
    closeSync(file);
  }
}
