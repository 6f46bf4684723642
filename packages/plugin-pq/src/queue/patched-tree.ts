import { toText, type Bytes } from '../bytes.ts';
import type { SizeLimit } from '../size-limit.ts';
import { directoryMode, type StoredEntry, type StoredTrees } from './stored-trees.ts';

export interface FileState {
  readonly mode: string;
  readonly content: Bytes;
}

/** The new state of some paths; nothing for a removed file. */
export type Changes = ReadonlyMap<Bytes, FileState | undefined>;

function parentsOf(path: Bytes): Bytes[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** A commit's tree with changes on top, which live in memory. */
export class PatchedTree {
  private changed = new Map<Bytes, FileState | undefined>();
  private changedFilesBelow = new Map<Bytes, number>();

  /** @param consulted What is known of the commit's entries. Each look-up adds to it. */
  constructor(
    private readonly trees: StoredTrees,
    readonly commit: string,
    readonly consulted = new Map<Bytes, StoredEntry | undefined>(),
  ) {}

  get limit(): SizeLimit {
    return this.trees.limit;
  }

  get changes(): Changes {
    return this.changed;
  }

  /** A copy with further changes. */
  with(changes: Changes = new Map()): PatchedTree {
    const copy = new PatchedTree(this.trees, this.commit, this.consulted);
    copy.changed = new Map(this.changed);
    copy.changedFilesBelow = new Map(this.changedFilesBelow);
    for (const [path, state] of changes) copy.set(path, state);
    return copy;
  }

  async file(path: Bytes): Promise<FileState | undefined> {
    if (this.changed.has(path)) return this.changed.get(path);
    const entry = await this.stored(path);
    if (!entry || entry.mode === directoryMode) return undefined;
    return { mode: entry.mode, content: await this.trees.content(entry, toText(path)) };
  }

  set(path: Bytes, state: FileState | undefined): void {
    const gained = Number(state !== undefined) - Number(this.changed.get(path) !== undefined);
    for (const parent of parentsOf(path)) {
      this.changedFilesBelow.set(parent, (this.changedFilesBelow.get(parent) ?? 0) + gained);
    }
    this.changed.set(path, state);
  }

  /** A file or link where this path needs a directory, or a directory at the path itself. */
  async obstacleTo(path: Bytes): Promise<Bytes | undefined> {
    for (const parent of parentsOf(path)) if (await this.file(parent)) return parent;
    return this.changedFilesBelow.get(path) || (await this.keepsFilesBelow(path)) ? `${path}/` : undefined;
  }

  private async keepsFilesBelow(directory: Bytes): Promise<boolean> {
    const entry = await this.stored(directory);
    if (entry?.mode !== directoryMode) return false;
    for (const [name, { mode }] of await this.trees.list(entry.id)) {
      const path = `${directory}/${name}`;
      if (mode === directoryMode ? await this.keepsFilesBelow(path) : !this.changed.has(path)) return true;
    }
    return false;
  }

  private async stored(path: Bytes): Promise<StoredEntry | undefined> {
    if (!this.consulted.has(path)) this.consulted.set(path, await this.trees.entry(this.commit, path));
    return this.consulted.get(path);
  }
}
