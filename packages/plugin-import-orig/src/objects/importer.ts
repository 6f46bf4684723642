import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository, RunningProcess } from '@gbp-ts/core';

const batchSize = 1 << 17;
const fullBacklog = 4 << 20;

/**
 * The files of one release hardly resemble each other, so looking for deltas is wasted. Level 1 is what git gives
 * loose objects. Past the threshold a blob is streamed, so its size does not matter to memory.
 */
const settings = ['pack.compression=1', 'fastimport.unpackLimit=0'].flatMap((setting) => ['-c', setting]);
const command = [...settings, 'fast-import', '--quiet', '--done', '--depth=0', '--big-file-threshold=4m'];

/**
 * One `git fast-import` that takes blobs. It works in a temporary directory, as if that were a linked worktree, since
 * a killed one leaves half a pack and a crash report.
 */
export class Importer {
  private readonly process: RunningProcess;
  private readonly packs: string;

  private batched = 0;

  constructor(repository: Repository, directory: string) {
    this.packs = join(directory, 'objects', 'pack');
    mkdirSync(this.packs, { recursive: true });
    writeFileSync(join(directory, 'HEAD'), 'ref: refs/heads/unused\n');
    const env = {
      GIT_DIR: directory,
      GIT_COMMON_DIR: repository.commonDir,
      GIT_OBJECT_DIRECTORY: join(directory, 'objects'),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(join(repository.commonDir, 'objects')),
    };
    this.process = repository.startGit(command, { env, stdout: 'ignore' });
    // The next wait reports a failure.
    this.process.done.catch(() => undefined);
  }

  /** How many bytes git has yet to take. */
  get backlog(): number {
    return this.process.stdin.writableLength;
  }

  startBlob(size: number): void {
    this.write(Buffer.from(`blob\ndata ${size}\n`));
  }

  /** Adds to the blob's content, and waits if git is far behind. */
  async send(pieces: readonly Buffer[]): Promise<void> {
    for (const piece of pieces) this.write(piece);
    if (this.process.stdin.destroyed) await this.process.done;
    if (this.backlog < fullBacklog) return;
    this.flush();
    await new Promise((resume) => this.process.stdin.write('', resume));
  }

  /** Moves the new pack into `destination`. */
  async finish(destination: string): Promise<void> {
    this.write(Buffer.from('done\n'));
    this.process.stdin.end();
    await this.process.done;
    mkdirSync(destination, { recursive: true });
    // Git finds a pack by its index, so that goes last.
    const names = readdirSync(this.packs).sort((left, right) => +left.endsWith('.idx') - +right.endsWith('.idx'));
    for (const name of names) renameSync(join(this.packs, name), join(destination, name));
  }

  async stop(): Promise<void> {
    this.process.kill();
    await this.process.done.catch(() => undefined);
  }

  /** Pieces are gathered without copying, and go out in one system call. */
  private write(bytes: Buffer): void {
    if (!this.process.stdin.writableCorked) this.process.stdin.cork();
    this.process.stdin.write(bytes);
    this.batched += bytes.length;
    if (this.batched >= batchSize) this.flush();
  }

  private flush(): void {
    this.process.stdin.uncork();
    this.batched = 0;
  }
}
