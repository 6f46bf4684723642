import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { GbpError } from '../errors.ts';
import type { RepositoryLocation } from '../repository/types.ts';

export const isWithin = (path: string, directory: string): boolean => join(path, '/').startsWith(join(directory, '/'));

/** With the links among its directories followed, and with `whole` the last one too. */
export function realPlace(path: string, whole = false): string {
  return whole && existsSync(path) ? realpathSync(path) : join(realPlace(dirname(path), true), basename(path));
}

/** In safe mode, no link that came with the repository leads a change out of the work tree, or into git's directory. */
export function requireConfined({ root, gitDir, commonDir }: RepositoryLocation, path: string, whole: boolean): void {
  const isInTree = (place: string): boolean =>
    isWithin(place, root) &&
    !relative(root, place).split('/').includes('.git') &&
    !isWithin(place, gitDir) &&
    !isWithin(place, commonDir);
  if (!isInTree(path) || isInTree(realPlace(path, whole))) return;
  throw new GbpError(
    'link-leaves-tree',
    `A link takes ${relative(root, path)} out of the work tree, to ${realPlace(path, whole)}, and GBP_SAFE is set`,
    'Replace the link with what it points to, or unset GBP_SAFE if you trust this repository.',
  );
}
