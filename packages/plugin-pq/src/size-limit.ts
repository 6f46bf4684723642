import { constants } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { GbpError, readLimit, type Environment } from '@gbp-ts/core';

/** Bounds a patch and each file that it changes, which are held in memory as strings. */
export class SizeLimit {
  readonly bytes: number;

  constructor(env: Environment) {
    this.bytes = Math.min(readLimit(env, 'GBPTS_MAX_PATCH_BYTES'), constants.MAX_STRING_LENGTH);
  }

  /** A pipe tells its size only once it is read. */
  readFile(path: string, what: string): Buffer {
    this.check(statSync(path).size, what);
    const content = readFileSync(path);
    this.check(content.length, what);
    return content;
  }

  check(size: number, what: string): void {
    if (size <= this.bytes) return;
    throw new GbpError(
      'too-large-to-patch',
      `${what} has ${size} bytes, and the limit is ${this.bytes}`,
      'Raise it, up to 512M, with the environment variable GBPTS_MAX_PATCH_BYTES, or make the change in debian/rules.',
    );
  }
}
