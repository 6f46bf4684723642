import { chmodSync, lstatSync, readdirSync } from 'node:fs';
import { errorCode } from '@gbp-ts/core';

/** The present time by the clock of the directory's file system, in nanoseconds. */
export function stampNow(directory: string): string {
  chmodSync(directory, lstatSync(directory).mode);
  return String(lstatSync(directory, { bigint: true }).ctimeNs);
}

function holdsChange(directory: Buffer, stamp: bigint): boolean {
  return readdirSync(directory, 'buffer').some((name) => {
    const path = Buffer.concat([directory, Buffer.from('/'), name]);
    const stats = lstatSync(path, { bigint: true });
    return stats.ctimeNs > stamp || (stats.isDirectory() && holdsChange(path, stamp));
  });
}

/**
 * Whether anything in the directory was written, added, renamed or removed after the stamp. No editor can set an inode's
 * change time back. What cannot be read, or has no stamp, counts as changed.
 */
export function isChangedSince(directory: string, stamp: string | undefined): boolean {
  if (!stamp) return true;
  try {
    // The directory's own change time also moves when it is renamed into its place.
    return (
      lstatSync(directory, { bigint: true }).mtimeNs > BigInt(stamp) ||
      holdsChange(Buffer.from(directory), BigInt(stamp))
    );
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return true;
  }
}
