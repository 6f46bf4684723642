import type { Socket } from 'node:net';
import type { Spawned } from '../process/start.ts';
import type { GitRunner } from './git.ts';
import type { GitObject } from './types.ts';

interface Request {
  readonly checkSize: ((size: number) => void) | undefined;
  resolve(object: GitObject | undefined): void;
  reject(error: unknown): void;
}

function refuses(request: Request | undefined, size: number): boolean {
  try {
    request?.checkSize?.(size);
    return false;
  } catch (error) {
    request?.reject(error);
    return true;
  }
}

/** Answers any number of look-ups from one `git cat-file --batch`. */
export class ObjectReader {
  private process: Spawned | undefined;
  private requests: Request[] = [];
  private chunks: Buffer[] = [];
  private buffered = 0;
  private needed = 1;
  /** What is still to come of a refused object. */
  private unwanted = 0;

  constructor(private readonly runner: GitRunner) {}

  read(revision: string, checkSize?: (size: number) => void): Promise<GitObject | undefined> {
    if (/[\n\0]/.test(revision)) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      this.process ??= this.start();
      if (this.requests.push({ checkSize, resolve, reject }) === 1) this.keepAlive('ref');
      this.process.stdin.write(`${revision}\n`);
    });
  }

  private start(): Spawned {
    const started = this.runner.startGit(['cat-file', '--batch']);
    started.stdout.on('data', (chunk: Buffer) => {
      const skipped = Math.min(this.unwanted, chunk.length);
      this.unwanted -= skipped;
      if (skipped === chunk.length) return;
      this.chunks.push(chunk.subarray(skipped));
      this.buffered += chunk.length - skipped;
      if (this.buffered >= this.needed) this.answer();
    });
    started.done.catch((error: unknown) => {
      for (const request of this.requests.splice(0)) request.reject(error);
      [this.process, this.chunks, this.buffered, this.needed, this.unwanted] = [undefined, [], 0, 1, 0];
    });
    return started;
  }

  /** An idle git must not keep us running. It ends by itself when we do. */
  private keepAlive(method: 'ref' | 'unref'): void {
    const child = this.process?.child;
    child?.[method]();
    for (const pipe of child?.stdio ?? []) (pipe as Socket | null)?.[method]();
  }

  private answer(): void {
    let rest = Buffer.concat(this.chunks);
    let answered = 0;
    this.needed = 1;
    for (let lineEnd; (lineEnd = rest.indexOf(10)) >= 0; answered++) {
      const [, id, type, size] = /^([\da-f]+) (\w+) (\d+)$/.exec(rest.toString('latin1', 0, lineEnd)) ?? [];
      const end = size === undefined ? lineEnd : lineEnd + 1 + Number(size);
      if (refuses(this.requests[answered], Number(size ?? 0))) {
        this.unwanted = Math.max(0, end + 1 - rest.length);
        rest = rest.subarray(end + 1);
        continue;
      }
      if (rest.length <= end) {
        this.needed = end + 1;
        break;
      }
      this.requests[answered]?.resolve(id && type ? { id, type, content: rest.subarray(lineEnd + 1, end) } : undefined);
      rest = rest.subarray(end + 1);
    }
    [this.requests, this.chunks, this.buffered] = [this.requests.slice(answered), [rest], rest.length];
    if (this.requests.length === 0) this.keepAlive('unref');
  }
}
