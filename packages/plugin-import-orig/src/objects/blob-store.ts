import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';

import { Importer } from './importer.ts';
import { objectHash } from './object-id.ts';

const largestInMemory = 4 << 20;
const busyBacklog = 1 << 19;

const mostImporters = 4;

/** Writes many blobs. Compressing them is most of an import's work, so a large one is shared among the cores. */
export class BlobStore {
  private readonly importers: Importer[] = [];
  private readonly width = Math.min(availableParallelism(), mostImporters);
  private packDirectory: Promise<string> | undefined;

  /** @param stored Ids that the repository is known to have. */
  constructor(
    private readonly context: Context<unknown>,
    private readonly stored: Set<string>,
  ) {}

  /** Returns the blob's id. Unless the blob is large, it is held until the id shows whether git needs it. */
  async add(content: AsyncIterable<Buffer> | Iterable<Buffer>, size: number): Promise<string> {
    const hash = objectHash(this.context.repository, 'blob', size);
    const streaming = size > largestInMemory ? this.startBlob(size) : undefined;
    const held: Buffer[] = [];
    for await (const piece of content) {
      hash.update(piece);
      if (streaming) await streaming.send([piece]);
      else held.push(piece);
    }
    const id = hash.digest('hex');
    if (!streaming && !this.stored.has(id)) await this.startBlob(size).send(held);
    this.stored.add(id);
    return id;
  }

  /** Puts the blobs into the repository. */
  async finish(): Promise<void> {
    const destination = await this.packDirectory;
    if (destination) await Promise.all(this.importers.map((importer) => importer.finish(destination)));
  }

  /** Drops whatever is not finished. */
  async close(): Promise<void> {
    await Promise.all(this.importers.map((importer) => importer.stop()));
  }

  private startBlob(size: number): Importer {
    const [idlest] = this.importers.toSorted((left, right) => left.backlog - right.backlog);
    const canGrow = this.importers.length < this.width;
    const importer = !idlest || (canGrow && idlest.backlog > busyBacklog) ? this.startImporter() : idlest;
    importer.startBlob(size);
    return importer;
  }

  private startImporter(): Importer {
    const { repository, effects } = this.context;
    const importer = new Importer(repository, effects.temporaryDirectory(join(repository.commonDir, 'objects')));
    this.importers.push(importer);
    // Git is asked, because a dry run keeps new objects elsewhere.
    const query = ['rev-parse', '--path-format=absolute', '--git-path', 'objects/pack'];
    this.packDirectory ??= repository.git(query).then(({ text }) => text);
    this.packDirectory.catch(() => undefined);
    return importer;
  }
}
