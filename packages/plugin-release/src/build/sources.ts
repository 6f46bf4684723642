import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDirectory, readIfPresent } from '@gbp-ts/core';

/** A package's files, by their paths from its top. */
export interface Sources {
  has(name: string): boolean;
  /** In Latin-1, so that positions are those of bytes. Empty for a missing file. */
  read(name: string): string;
}

export function sourcesIn(directory: string): Sources {
  const at = (name: string): string => join(directory, name);
  return {
    has: (name) => existsSync(at(name)),
    read: (name) =>
      !existsSync(at(name)) || isDirectory(at(name)) ? '' : (readIfPresent(at(name))?.toString('latin1') ?? ''),
  };
}
