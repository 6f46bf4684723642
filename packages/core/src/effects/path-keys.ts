// Paths as Latin-1 strings, one character to a byte, so that they can be keys.
import type { Repository } from '../repository/types.ts';

export const keyOf = (path: Buffer): string => path.toString('latin1');
export const bytesOf = (key: string): Buffer => Buffer.from(key, 'latin1');
export const onDisk = ({ root }: Repository, key: string): Buffer =>
  Buffer.concat([Buffer.from(`${root}/`), bytesOf(key)]);
