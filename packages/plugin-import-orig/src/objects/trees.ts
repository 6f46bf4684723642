import type { Repository } from '@gbp-ts/core';
import { bytesOf, parentOf } from '../archive/layout.ts';
import type { ObjectStore } from './object-store.ts';

export interface StoredFile {
  readonly mode: string;
  readonly id: string;
}

interface Child extends StoredFile {
  readonly name: string;
}

const treeMode = '40000';
const sortKey = ({ mode, name }: Child): string => (mode === treeMode ? `${name}/` : name);

function treeContent(children: Child[]): Buffer {
  children.sort((left, right) => (sortKey(left) < sortKey(right) ? -1 : 1));
  const records = children.map(({ mode, name, id }) => `${mode} ${name}\0${Buffer.from(id, 'hex').toString('latin1')}`);
  return bytesOf(records.join(''));
}

/** Adds the trees that hold these files, whose paths are Latin-1 strings, and returns that of the directory `top`. */
export function addTrees(objects: ObjectStore, files: ReadonlyMap<string, StoredFile>, top: string): string {
  const directories = new Map<string, string[]>([[top, []]]);
  function enlist(path: string): void {
    const parent = parentOf(path);
    if (!directories.has(parent)) enlist(parent);
    const siblings = directories.get(parent) ?? [];
    siblings.push(path);
    directories.set(parent, siblings);
  }
  for (const path of files.keys()) enlist(path);

  function visit(directory: string): StoredFile {
    const children = (directories.get(directory) ?? []).map((path) => {
      const { mode, id } = files.get(path) ?? visit(path);
      return { mode, id, name: path.slice(path.lastIndexOf('/') + 1) };
    });
    return { mode: treeMode, id: objects.addTree(treeContent(children)) };
  }
  return visit(top).id;
}

/** The ids of a commit's files and directories. For a large tree, `listTree` would take ten times the memory. */
export async function listIds(repository: Repository, commit: string): Promise<Set<string>> {
  const { stdout } = await repository.git(['ls-tree', '-r', '-t', '-z', '--full-tree', commit]);
  const ids = new Set<string>();
  for (let start = 0; start < stdout.length; start = stdout.indexOf(0, start) + 1) {
    const tab = stdout.indexOf(9, start);
    ids.add(stdout.toString('latin1', stdout.lastIndexOf(32, tab) + 1, tab));
  }
  return ids;
}
