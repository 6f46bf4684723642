import { createHash, type Hash } from 'node:crypto';
import { join } from 'node:path';
import { createDeflate, deflateSync, type ZlibOptions } from 'node:zlib';
import type { Context } from '@gbp-ts/core';
import { PackFile, type ObjectType } from './pack-file.ts';

type Content = AsyncIterable<Buffer> | Iterable<Buffer>;

interface Job {
  readonly type: ObjectType;
  readonly id: string;
  readonly size: number;
  readonly deflated: Promise<Buffer[]>;
}

const largestInMemory = 4 << 20;
const fullBacklog = 6 << 20;

/** Handing a smaller object to another thread costs more than compressing it. */
const smallestShared = 1 << 15;

/** Level 1 is what git gives loose objects. One piece of output spares the thread a round trip for each further one. */
const zlibOptions = (size: number): ZlibOptions => ({ level: 1, chunkSize: Math.ceil(size / 2) + 128 });

/** The pieces are not joined, since fresh memory costs half as much time as compressing does. */
function deflateInThread(pieces: readonly Buffer[], size: number): Promise<Buffer[]> {
  const output: Buffer[] = [];
  const stream = createDeflate(zlibOptions(size)).on('data', (piece: Buffer) => output.push(piece));
  for (const piece of pieces) stream.write(piece);
  return new Promise((resolve, reject) =>
    stream
      .on('error', reject)
      .on('end', () => resolve(output))
      .end(),
  );
}

/**
 * Writes many objects into one new pack. `git fast-import` takes twice as long over it, for its slower zlib and
 * SHA-1. The files of one release hardly resemble each other, so no deltas are looked for.
 */
export class ObjectStore {
  private readonly pack: PackFile;
  private readonly jobs: Job[] = [];
  private backlog = 0;
  private blobs = 0;

  /** @param stored Ids that the repository is known to have. */
  constructor(
    private readonly context: Context<unknown>,
    private readonly stored: Set<string>,
  ) {
    const { repository, effects } = context;
    this.pack = new PackFile(effects.temporaryDirectory(repository.objectDirectory), repository.objectFormat);
  }

  /** Returns the blob's id. */
  async addBlob(content: Content, size: number): Promise<string> {
    if (size > largestInMemory) return this.streamBlob(content, size);
    const pieces: Buffer[] = [];
    for await (const piece of content) pieces.push(piece);
    const id = this.add('blob', pieces);
    await this.writeJobs(fullBacklog);
    // A directory is read without waiting, and a signal is seen only when the event loop turns.
    if (++this.blobs % 1000 === 0) await new Promise(setImmediate);
    return id;
  }

  addTree(content: Buffer): string {
    return this.add('tree', [content]);
  }

  /** Puts the objects into the repository. */
  async finish(): Promise<void> {
    await this.writeJobs(0);
    await this.pack.install(join(this.context.repository.objectDirectory, 'pack'));
  }

  /** Drops whatever is not finished. */
  close(): void {
    this.pack.close();
  }

  private startHash(type: ObjectType, size: number): Hash {
    return createHash(this.context.repository.objectFormat).update(`${type} ${size}\0`);
  }

  private add(type: ObjectType, pieces: readonly Buffer[]): string {
    const size = pieces.reduce((sum, { length }) => sum + length, 0);
    const id = pieces.reduce((hash, piece) => hash.update(piece), this.startHash(type, size)).digest('hex');
    if (this.stored.has(id)) return id;
    this.stored.add(id);
    if (size < smallestShared) {
      this.write({ type, id, size }, [
        deflateSync((pieces.length === 1 && pieces[0]) || Buffer.concat(pieces), zlibOptions(size)),
      ]);
    } else {
      this.jobs.push({ type, id, size, deflated: deflateInThread(pieces, size) });
      this.backlog += size;
    }
    return id;
  }

  private write({ type, id, size }: Omit<Job, 'deflated'>, deflated: readonly Buffer[]): void {
    this.pack.startObject(type, size);
    for (const piece of deflated) this.pack.addDeflated(piece);
    this.pack.endObject(id);
  }

  private async writeJobs(backlogToLeave: number): Promise<void> {
    for (let job; this.backlog > backlogToLeave && (job = this.jobs.shift());) {
      this.write(job, await job.deflated);
      this.backlog -= job.size;
    }
  }

  /** Its id is known only once it is written, so a blob that git has is taken back. */
  private async streamBlob(content: Content, size: number): Promise<string> {
    const hash = this.startHash('blob', size);
    let seen = 0;
    async function* hashing(): AsyncGenerator<Buffer> {
      for await (const piece of content) {
        hash.update(piece);
        seen += piece.length;
        yield piece;
      }
    }
    this.pack.startObject('blob', size);
    const { pipeline } = await import('node:stream/promises');
    await pipeline(hashing, createDeflate(zlibOptions(1 << 20)), async (deflated: AsyncIterable<Buffer>) => {
      for await (const piece of deflated) this.pack.addDeflated(piece);
    });
    if (seen !== size) throw new TypeError(`A file of ${size} bytes gave ${seen}`);
    const id = hash.digest('hex');
    if (this.stored.has(id)) this.pack.dropObject();
    else this.pack.endObject(id);
    this.stored.add(id);
    return id;
  }
}
