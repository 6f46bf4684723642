import type { Repository } from '@gbp-ts/core';
import { bytesOf, parentOf } from '../archive/layout.ts';
import { objectHash } from './object-id.ts';

export interface StoredFile {
  readonly mode: string;
  readonly id: string;
}

export interface Child extends StoredFile {
  readonly name: string;
}

export const treeMode = '40000';
const sortKey = ({ mode, name }: Child): string => (mode === treeMode ? `${name}/` : name);

function listing(children: readonly Child[]): string {
  const typeOf = (mode: string): string => (mode === treeMode ? 'tree' : mode === '160000' ? 'commit' : 'blob');
  return children.map(({ mode, id, name }) => `${mode} ${typeOf(mode)} ${id}\t${name}\0`).join('');
}

/** The top level of a commit's tree. It takes no process of its own. */
export async function readTopLevel(repository: Repository, commit: string): Promise<Child[]> {
  const tree = await repository.readObject(`${commit}^{tree}`);
  const record = new RegExp(`0*(\\d+) ([^\\0]+)\\0(.{${(tree?.id.length ?? 0) / 2}})`, 'gsy');
  return [...(tree?.content.toString('latin1') ?? '').matchAll(record)].map(([, mode = '', name = '', id = '']) => ({
    mode,
    name,
    id: bytesOf(id).toString('hex'),
  }));
}

export async function writeTopLevel(repository: Repository, children: readonly Child[]): Promise<string> {
  return (await repository.git(['mktree', '-z'], { input: bytesOf(listing(children)) })).text;
}

function treeId(repository: Repository, children: Child[]): string {
  children.sort((left, right) => (sortKey(left) < sortKey(right) ? -1 : 1));
  const records = children.map(({ mode, name, id }) => `${mode} ${name}\0${Buffer.from(id, 'hex').toString('latin1')}`);
  const content = bytesOf(records.join(''));
  return objectHash(repository, 'tree', content.length).update(content).digest('hex');
}

/**
 * Writes the trees that hold these files, whose paths are Latin-1 strings, and returns the top one. Knowing each id
 * beforehand lets one `git mktree` write them all; fast-import would take quadratic time over a wide directory.
 */
export async function writeTrees(repository: Repository, files: ReadonlyMap<string, StoredFile>): Promise<string> {
  const directories = new Map<string, Child[]>([['', []]]);
  function childrenOf(directory: string): Child[] {
    const known = directories.get(directory);
    if (known) return known;
    childrenOf(parentOf(directory));
    const children: Child[] = [];
    directories.set(directory, children);
    return children;
  }
  const add = (path: string, file: StoredFile): unknown =>
    childrenOf(parentOf(path)).push({ ...file, name: path.slice(path.lastIndexOf('/') + 1) });
  for (const [path, file] of files) add(path, file);

  // Each directory was listed after its parent.
  const listings = [...directories].reverse().map(([path, children]) => {
    if (path) add(path, { mode: treeMode, id: treeId(repository, children) });
    return `${listing(children)}\0`;
  });
  const input = bytesOf(listings.join(''));
  const { text } = await repository.git(['mktree', '-z', '--batch', '--missing'], { input });
  return text.slice(text.lastIndexOf('\n') + 1);
}
