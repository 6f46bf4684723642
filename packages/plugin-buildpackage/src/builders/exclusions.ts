import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readIfPresent } from '@gbp-ts/core';
import { parseSourceFormat } from '@gbp-ts/core/control';
import { formatPath } from '../source.ts';

/** Options for dpkg-buildpackage. Only the newer source formats leave git's files out by themselves. */
export function gitExclusions(directory: string | undefined): string[] {
  if (!directory || !existsSync(directory)) return [];
  const { version } = parseSourceFormat(readIfPresent(join(directory, formatPath)));
  return version === '1.0' ? [String.raw`-i(^|/)\.git(attributes)?($|/)`, '-I.git'] : [];
}
