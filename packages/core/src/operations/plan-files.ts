import { relative } from 'node:path';
import { isWithin } from '../effects/confine.ts';
import { fingerprint } from '../effects/file-changes.ts';
import { lstatIfPresent } from '../files.ts';
import { keyOf } from '../repository/path-states.ts';
import type { Repository } from '../repository/types.ts';
import { haveSameContent, isRecord, outlineOf } from './content.ts';
import type { FileChange, Net } from './net.ts';

export interface FileRestoration extends FileChange {
  /** Its path in the work tree, if it is in there. */
  readonly key: string | undefined;
  /** An earlier checkout of the operation had changed it, so its old content is git's to restore. */
  readonly isGits: boolean;
  /** It holds neither what the operation found nor what it left. */
  readonly isEdited: boolean;
}

/** Whether a path was still as the operation found it, when it had checked out `tree`. */
export async function isAsFound(
  repository: Repository,
  net: Net,
  tree: string | undefined,
  path: string,
): Promise<boolean> {
  if (!tree || !net.trees) return true;
  const [first, second] = await Promise.all([net.trees.from, tree].map((id) => repository.resolve(`${id}:${path}`)));
  return first === second;
}

function isEdited(net: Net, change: FileChange, isInTree: boolean): boolean {
  const { path, first, last } = change;
  const [{ backup, before }, { after, twin, outline }] = [first, last];
  const stats = lstatIfPresent(path);
  // The user has removed or renamed it, or is on a branch that lacks it.
  if (!stats) return isInTree && backup !== undefined && after !== undefined;
  if (backup && haveSameContent(path, backup)) return false;
  // The outline of a directory does not count what the operation went on to put in there.
  if (stats.isDirectory() && [...net.files.keys()].some((other) => other.startsWith(`${path}/`))) return false;
  if (twin) return !haveSameContent(path, twin);
  return outline === undefined ? ![before, after].includes(fingerprint(path)) : outline !== outlineOf(path);
}

/** The files that the operation wrote itself, the last first. */
export async function planFiles(repository: Repository, net: Net): Promise<FileRestoration[]> {
  const { root, commonDir, bare } = repository;
  const files = [...net.files.values()].reverse().map(async (change) => {
    const { path, tree } = change;
    const name = !bare && isWithin(path, root) && !isWithin(path, commonDir) ? relative(root, path) : undefined;
    return {
      ...change,
      key: name && keyOf(Buffer.from(name)),
      isGits: name !== undefined && !(await isAsFound(repository, net, tree, name)),
      isEdited: !isRecord(repository, path) && isEdited(net, change, name !== undefined),
    };
  });
  return Promise.all(files);
}
