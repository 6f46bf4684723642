import type { Repository } from '@gbp-ts/core';
import { toBytes, type Bytes } from '../bytes.ts';
import type { SizeLimit } from '../size-limit.ts';

export interface StoredEntry {
  readonly mode: string;
  readonly id: string;
}

export const directoryMode = '40000';

/** Looks paths up in git's trees. It reads only the directories on the way, each once, and starts no process. */
export class StoredTrees {
  private readonly directories = new Map<string, Promise<ReadonlyMap<Bytes, StoredEntry>>>();

  constructor(
    private readonly repository: Repository,
    readonly limit: SizeLimit,
  ) {}

  async entry(commit: string, path: Bytes): Promise<StoredEntry | undefined> {
    let entry: StoredEntry | undefined = { mode: directoryMode, id: `${commit}^{tree}` };
    for (const name of path.split('/')) {
      if (entry?.mode !== directoryMode) return undefined;
      entry = (await this.list(entry.id)).get(name);
    }
    return entry;
  }

  async content({ mode, id }: StoredEntry, path: string): Promise<Bytes> {
    // A submodule's commit is in another repository.
    if (mode === '160000') return id;
    const blob = await this.repository.readObject(id, (size) => {
      this.limit.check(size, path);
    });
    return toBytes(blob?.content ?? '');
  }

  list(tree: string): Promise<ReadonlyMap<Bytes, StoredEntry>> {
    const listing = this.directories.get(tree) ?? this.read(tree);
    this.directories.set(tree, listing);
    return listing;
  }

  private async read(tree: string): Promise<ReadonlyMap<Bytes, StoredEntry>> {
    const content = (await this.repository.readObject(tree))?.content ?? Buffer.alloc(0);
    const idLength = this.repository.objectFormat === 'sha1' ? 20 : 32;
    const entries = new Map<Bytes, StoredEntry>();
    for (let start = 0, end; (end = content.indexOf(0, start)) >= 0; start = end + 1 + idLength) {
      const space = content.indexOf(32, start);
      const id = content.toString('hex', end + 1, end + 1 + idLength);
      entries.set(content.toString('latin1', space + 1, end), { mode: content.toString('latin1', start, space), id });
    }
    return entries;
  }
}
