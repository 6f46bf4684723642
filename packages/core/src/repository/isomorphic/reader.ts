import * as fs from 'node:fs';
import * as git from 'isomorphic-git';
import { GbpError } from '../../errors.ts';
import { missingProgram } from '../../process/programs.ts';
import type { Environment } from '../../process/types.ts';
import type { GitObject, Ref, RepositoryLocation, RepositoryReader, StatusEntry, TreeEntry } from '../types.ts';
import { readGitConfig } from './config.ts';
import { History } from './history.ts';
import { Store } from './store.ts';

async function readStatus(location: RepositoryLocation, store: Store): Promise<StatusEntry[]> {
  if (location.bare) return [];
  // The library looks for the index and the objects in one directory.
  if (location.gitDir !== location.commonDir) throw missingProgram('git');
  const rows = await git.statusMatrix({ ...store.access, dir: location.root, refresh: false });
  // Each column numbers the distinct contents: 0 is absent, and 1 is HEAD's.
  const letter = (before: number, after: number): string =>
    before === after ? ' ' : !before ? 'A' : !after ? 'D' : 'M';
  return rows.flatMap(([name, head, workTree, index]) => {
    const path = Buffer.from(name);
    const code = letter(head, index) + (index ? letter(index, workTree) : ' ');
    return [...(code === '  ' ? [] : [{ path, code }]), ...(workTree && !index ? [{ path, code: '??' }] : [])];
  });
}

/** The read side where no `git` is on PATH. It is some forty times slower, so it is never the first choice. */
export function createIsomorphicReader(location: RepositoryLocation, env: Environment): RepositoryReader {
  if (location.objectFormat !== 'sha1') {
    throw new GbpError(
      'needs-git',
      'A SHA-256 repository can be read only with git',
      'Install it: apt-get install git',
    );
  }
  const store = new Store(location);
  const history = new History(store, location);

  async function refs(...prefixes: string[]): Promise<Ref[]> {
    const names = (await git.listRefs({ fs, gitdir: location.commonDir, filepath: 'refs' }))
      .filter((name) => !name.endsWith('^{}'))
      .map((name) => `refs/${name}`)
      .filter(
        (name) =>
          prefixes.length === 0 || prefixes.some((prefix) => `${name}/`.startsWith(prefix.replace(/\/?$/, '/'))),
      );
    const found: Ref[] = [];
    for (const name of names.sort()) {
      const [id, target] = [await store.resolve(name), await store.resolve(`${name}^{}`)];
      if (id && target) found.push({ name, id, target });
    }
    return found;
  }

  async function listTree(oid: string, prefix = ''): Promise<TreeEntry[]> {
    const entries: TreeEntry[] = [];
    for (const { type, mode, oid: id, path } of (await git.readTree({ ...store.access, oid })).tree) {
      if (type === 'tree') entries.push(...(await listTree(id, `${prefix}${path}/`)));
      else entries.push({ mode, id, path: Buffer.from(prefix + path) });
    }
    return entries;
  }

  return {
    refs,
    resolve: (revision) => store.resolve(revision),
    async readObject(revision): Promise<GitObject | undefined> {
      const id = await store.resolve(revision);
      return id === undefined ? undefined : store.read(id);
    },
    currentBranch: () => Promise.resolve(/^refs\/heads\/(.+)/.exec(store.head())?.[1]),
    log: (query) => history.log(query),
    listTree: async (revision) => listTree(await store.require(revision)),
    mergeBase: (left, right) => history.mergeBase(left, right),
    nearestTag: async (revision, glob) => history.nearestTag(revision, glob, await refs('refs/tags')),
    status: () => readStatus(location, store),
    gitConfig: () => Promise.resolve(readGitConfig(location, env)),
  };
}
