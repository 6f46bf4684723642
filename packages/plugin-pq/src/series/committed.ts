import { posix } from 'node:path';
import type { Repository } from '@gbp-ts/core';
import { toBuffer, toBytes, toText } from '../bytes.ts';
import { directoryMode, type StoredTrees } from '../queue/stored-trees.ts';
import { PackagingFiles } from './files.ts';

const mostLinks = 40;

/** The files as a commit has them, whatever is checked out. Links are followed inside the tree. */
export class CommittedFiles extends PackagingFiles {
  constructor(repository: Repository, trees: StoredTrees, commit: string) {
    super(repository, trees, commit, commit);
  }

  override async read(path: string, links = 0): Promise<Buffer | undefined> {
    const names = path.split('/');
    for (let depth = 1; depth <= names.length && links < mostLinks; depth++) {
      const entry = await this.trees.entry(this.commit, toBytes(names.slice(0, depth).join('/')));
      if (!entry) break;
      if (entry.mode === directoryMode) continue;
      const content = await this.trees.content(entry, path);
      if (entry.mode !== '120000') return depth === names.length ? toBuffer(content) : undefined;
      return this.read(posix.join(...names.slice(0, depth - 1), toText(content), ...names.slice(depth)), links + 1);
    }
    return undefined;
  }
}
