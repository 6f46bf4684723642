import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { RepositoryLocation } from '../repository/types.ts';

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Where each part of a path lies, once the links above it are followed. */
function stepsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [...stepsOf(parent), join(realPath(parent), basename(path))];
}

/**
 * Whether whoever published the repository decides what is at this absolute path: it leads into the work tree, under
 * whatever name, or through it.
 */
export function isInWorkTree(path: string, { root, commonDir, bare }: RepositoryLocation): boolean {
  if (bare || path.startsWith(join(commonDir, '/'))) return false;
  const isBelow = (directory: string, place: string): boolean => join(place, '/').startsWith(join(directory, '/'));
  const [tree, git] = [realPath(root), realPath(commonDir)];
  return [...stepsOf(path), realPath(path)].some(
    (place) => place !== tree && isBelow(tree, place) && !isBelow(git, place),
  );
}
