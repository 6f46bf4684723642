import type { Context, Environment, Repository } from '@gbp-ts/core';
import { bytesOf, parentOf } from '../archive/layout.ts';
import { ObjectStore, startHash } from './object-store.ts';

export interface StoredFile {
  readonly mode: string;
  readonly id: string;
}

export interface BuiltTree extends StoredFile {
  readonly names: readonly string[];
  readonly content: Buffer;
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

/** Works out the trees that hold these files, whose paths are Latin-1 strings, from the directory `top` down. */
export function buildTrees(
  algorithm: string,
  files: ReadonlyMap<string, StoredFile>,
  top: string,
): Map<string, BuiltTree> {
  const directories = new Map<string, string[]>([[top, []]]);
  function enlist(path: string): void {
    const parent = parentOf(path);
    if (!directories.has(parent)) enlist(parent);
    const siblings = directories.get(parent) ?? [];
    siblings.push(path);
    directories.set(parent, siblings);
  }
  for (const path of files.keys()) enlist(path);

  const trees = new Map<string, BuiltTree>();
  function visit(directory: string): StoredFile {
    const children = (directories.get(directory) ?? []).map((path) => {
      const { mode, id } = files.get(path) ?? visit(path);
      return { mode, id, name: path.slice(path.lastIndexOf('/') + 1) };
    });
    const content = treeContent(children);
    const id = startHash(algorithm, 'tree', content.length).update(content).digest('hex');
    const tree = { mode: treeMode, id, content, names: children.map(({ name }) => name) };
    trees.set(directory, tree);
    return tree;
  }
  visit(top);
  return trees;
}

export function storeTrees(
  context: Context<unknown>,
  trees: readonly BuiltTree[],
  stored: Set<string>,
  env?: Environment,
): Promise<void> {
  const objects = new ObjectStore(context, 'tree', stored, env);
  return objects.fill(async () => {
    for (const { content } of trees) await objects.add([content], content.length);
  });
}

/** The ids of a commit's files and directories, less those that a partial clone has yet to fetch. */
export async function listIds(repository: Repository, commit: string): Promise<Set<string>> {
  const flags = ['--objects', '--no-object-names', '--missing=allow-any'];
  return new Set((await repository.git(['rev-list', ...flags, `${commit}^{tree}`, '--'])).text.split('\n'));
}
