import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isWritableFolder } from '../files.ts';
import { findProgram } from '../process/programs.ts';
import { splitNul } from '../text/decode.ts';
import { createGitReader } from './git-reader.ts';
import { createGit, type GitSettings } from './git.ts';
import { createObjectWriter } from './object-writer.ts';
import type { Repository, RepositoryLocation, TreeChange, TreeEntry } from './types.ts';
import { busyWorktree } from './worktrees.ts';

const emptyTrees = {
  sha1: '4b825dc642cb6eb9a060e54bf8d69288fbee4904',
  sha256: '6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321',
};

export function emptyTree({ objectFormat }: RepositoryLocation): string {
  return emptyTrees[objectFormat];
}

function parseRawDiff(output: Buffer): TreeChange[] {
  const records = splitNul(output);
  return records.flatMap((path, index) => {
    if (index % 2 === 0) return [];
    const [oldMode, newMode, oldId, newId] = String(records[index - 1])
      .slice(1)
      .split(' ');
    const entry = (mode = '0', id = ''): TreeEntry | undefined => (Number(mode) ? { mode, id, path } : undefined);
    return [{ path, before: entry(oldMode, oldId), after: entry(newMode, newId) }];
  });
}

interface RepositorySettings extends GitSettings {
  readonly temporaryDirectory: () => string;
}

/** Nobody can begin a transaction there, so no ref will lead to a new object, such as the tree of an export. */
const isReadOnly = ({ commonDir }: RepositoryLocation): boolean =>
  !['objects', 'gbp'].some((name) => isWritableFolder(join(commonDir, name)));

export async function openRepository(location: RepositoryLocation, settings: RepositorySettings): Promise<Repository> {
  const quarantine = settings.quarantine ?? (isReadOnly(location) ? settings.temporaryDirectory() : undefined);
  const runner = createGit(location, { ...settings, quarantine });
  const reader = findProgram('git', settings.env)
    ? createGitReader(location, runner)
    : (await import('./isomorphic/reader.ts')).createIsomorphicReader(location, settings.env);
  const source = { ...location, ...runner, ...reader };
  const resolveCommit = (revision: string): Promise<string | undefined> => reader.resolve(`${revision}^{commit}`);

  return {
    ...source,
    ...createObjectWriter(source, settings.temporaryDirectory),
    resolveCommit,
    isShallow: () => existsSync(join(location.commonDir, 'shallow')),

    async readFile(revision, path): Promise<Buffer | undefined> {
      const object = await reader.readObject(`${revision}:${path}`);
      return object?.type === 'blob' ? object.content : undefined;
    },

    async isAncestor(ancestor, descendant): Promise<boolean> {
      const [id, base] = await Promise.all([resolveCommit(ancestor), reader.mergeBase(ancestor, descendant)]);
      return id !== undefined && id === base;
    },

    async diffTrees(from, to): Promise<TreeChange[]> {
      const trees = [from ?? emptyTree(location), to];
      const { stdout } = await runner.git(['diff-tree', '-r', '-z', '--no-renames', '--end-of-options', ...trees]);
      return parseRawDiff(stdout);
    },

    async otherWorktreeOf(branch): Promise<string | undefined> {
      if (!existsSync(join(location.commonDir, 'worktrees'))) return undefined;
      const busy = busyWorktree(location, `refs/heads/${branch}`)?.root;
      if (busy && busy !== location.root) return busy;
      const { text } = await runner.git(['worktree', 'list', '--porcelain']);
      return text
        .split('\n\n')
        .map((record) => record.split('\n'))
        .filter((lines) => lines.includes(`branch refs/heads/${branch}`))
        .map(([first = '']) => first.slice('worktree '.length))
        .find((path) => path !== location.root);
    },
  };
}
