import { createHash, type Hash } from 'node:crypto';
import { availableParallelism } from 'node:os';
import type { Context, Environment } from '@gbp-ts/core';
import { Hasher, type ObjectType } from './hasher.ts';
import { Tray } from './tray.ts';

type Content = AsyncIterable<Buffer> | Iterable<Buffer>;

const largestInMemory = 4 << 20;
const fullTray = { files: 48, bytes: 1 << 20 };

/** Compressing is most of an import's work. One reader keeps about this many gits busy. */
const mostHashers = Math.min(availableParallelism(), 4);
const mostTrays = 2 * mostHashers + 1;

export function startHash(algorithm: string, type: ObjectType, size: number): Hash {
  return createHash(algorithm).update(`${type} ${size}\0`);
}

/**
 * Has git store many objects, loose, as `git add` would. In one pack they would stay large for good, since `git gc`
 * looks for no deltas within a pack and keeps its compression.
 */
export class ObjectStore {
  private readonly directory: string;
  private readonly hashers: Hasher[] = [];
  private readonly trays: Tray[] = [];
  private readonly busy = new Map<Tray, Promise<Tray>>();
  private tray: Tray;

  /** @param stored Ids that the repository is known to have. */
  constructor(
    private readonly context: Context<unknown>,
    private readonly type: ObjectType,
    private readonly stored: Set<string>,
    private readonly env: Environment = {},
  ) {
    this.directory = context.effects.temporaryDirectory(context.repository.objectDirectory);
    this.tray = this.newTray();
  }

  /** Returns the object's id, which spares waiting for git, and writing what git has. */
  async add(content: Content, size: number): Promise<string> {
    const hash = startHash(this.context.repository.objectFormat, this.type, size);
    const held: Buffer[] = [];
    for await (const piece of content) {
      hash.update(piece);
      if (size > largestInMemory) this.tray.append(piece);
      else held.push(piece);
    }
    const id = hash.digest('hex');
    if (this.stored.has(id)) {
      this.tray.drop();
      return id;
    }
    this.stored.add(id);
    for (const piece of held) this.tray.append(piece);
    this.tray.keep(id);
    if (this.tray.objects.length >= fullTray.files || this.tray.bytes >= fullTray.bytes) {
      this.send();
      this.tray = this.trays.length < mostTrays ? this.newTray() : await Promise.race(this.busy.values());
      this.busy.delete(this.tray);
      this.tray.clear();
    }
    return id;
  }

  /** Calls `work`, and waits until git has all that it added. */
  async fill<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await work();
      if (this.tray.objects.length > 0) this.send();
      await Promise.all(this.hashers.map((hasher) => hasher.end()));
      return result;
    } finally {
      await Promise.allSettled(this.hashers.map((hasher) => hasher.end()));
      for (const tray of this.trays) tray.close();
    }
  }

  private newTray(): Tray {
    const tray = new Tray(this.directory, String(this.trays.length));
    this.trays.push(tray);
    return tray;
  }

  private send(): void {
    const { tray, hashers } = this;
    let [hasher] = hashers.toSorted((left, right) => left.backlog - right.backlog);
    if (!hasher || (hasher.backlog > 0 && this.type === 'blob' && hashers.length < mostHashers)) {
      hasher = new Hasher(this.context.repository, this.type, this.env);
      hashers.push(hasher);
    }
    const freed = hasher.store(tray.objects).then(() => tray);
    // The next wait for a tray reports a failure, or else the end does.
    freed.catch(() => undefined);
    this.busy.set(tray, freed);
  }
}
