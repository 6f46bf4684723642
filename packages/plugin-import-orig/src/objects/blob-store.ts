import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import { readWhole } from '../archive/entries.ts';
import { Importer } from './importer.ts';
import { objectHash } from './object-id.ts';

const largestInMemory = 4 << 20;
const busyBacklog = 1 << 19;
const fullBacklog = 4 << 20;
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

  async add(content: Buffer): Promise<string> {
    const id = objectHash(this.context.repository, 'blob', content.length).update(content).digest('hex');
    if (this.stored.has(id)) return id;
    this.stored.add(id);
    const importer = this.startBlob(content.length);
    importer.write(content);
    await importer.waitUntilBelow(fullBacklog);
    return id;
  }

  async addStream(content: AsyncIterable<Buffer>, size: number): Promise<string> {
    if (size <= largestInMemory) return this.add(await readWhole(content));
    const hash = objectHash(this.context.repository, 'blob', size);
    const importer = this.startBlob(size);
    for await (const piece of content) {
      hash.update(piece);
      importer.write(piece);
      await importer.waitUntilBelow(fullBacklog);
    }
    return hash.digest('hex');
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
    importer.write(Buffer.from(`blob\ndata ${size}\n`));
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
