import { quoteGitPath, type Environment, type Repository, type RunningProcess } from '@gbp-ts/core';

export type ObjectType = 'tree' | 'blob';

/** With it, glibc reuses zlib's memory for each object instead of mapping it anew: see mallopt(3). */
const spareHeap = { MALLOC_TOP_PAD_: String(8 << 20) };

/** A `git hash-object` that stays, and stores the files that it is told of. */
export class Hasher {
  private readonly git: RunningProcess;
  /** For each request, the ids that git has yet to answer with. */
  private readonly waiting: { rest: string; readonly resolve: () => void }[] = [];
  private disagrees = false;

  constructor(repository: Repository, type: ObjectType, env: Environment = {}) {
    // Git streams a file above the threshold. `--literally` leaves the judging of trees to `findObjection`.
    const args = [
      'hash-object',
      '-w',
      '-t',
      type,
      '--no-filters',
      '--stdin-paths',
      ...(type === 'tree' ? ['--literally'] : []),
    ];
    this.git = repository.startGit(['-c', 'core.bigFileThreshold=64m', ...args], {
      env: { ...spareHeap, ...env, GIT_FLUSH: '1' },
    });
    this.git.done.catch(() => undefined);
    this.git.stdout.setEncoding('latin1').on('data', (text: string) => this.hear(text));
  }

  /** How many requests it has yet to finish. */
  get backlog(): number {
    return this.waiting.length;
  }

  async store(files: readonly { readonly path: string; readonly id: string }[]): Promise<void> {
    const rest = files.map(({ id }) => `${id}\n`).join('');
    const stored = new Promise<void>((resolve) => this.waiting.push({ rest, resolve }));
    this.git.stdin.write(files.map(({ path }) => `${quoteGitPath(Buffer.from(path))}\n`).join(''));
    await Promise.race([stored, this.git.done]);
  }

  /** Lets git finish, so that it leaves no temporary file. */
  async end(): Promise<void> {
    this.git.stdin.end();
    await this.git.done;
    if (this.disagrees || this.backlog > 0) throw new TypeError('Git stored other objects than it was given');
  }

  private hear(text: string): void {
    for (let left = text, request; left && (request = this.waiting[0]);) {
      const part = left.slice(0, request.rest.length);
      this.disagrees ||= !request.rest.startsWith(part);
      [left, request.rest] = [left.slice(part.length), request.rest.slice(part.length)];
      if (!request.rest) this.waiting.shift()?.resolve();
    }
  }
}
