import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { quoteShell, type Context } from '@gbp-ts/core';
import { gitEnvironment, runGit } from './git.ts';

export interface GitObject {
  readonly id: string;
  readonly content: Buffer;
}

interface Query {
  readonly script: string;
  /** Nothing if it failed. */
  readonly answer: (output: Buffer | undefined) => void;
}

const mostLaunchers = 4;
/** For how many milliseconds an idle launcher waits for the next query. */
const patience = 15;

function parseObjects(output: Buffer): (GitObject | undefined)[] {
  const objects: (GitObject | undefined)[] = [];
  for (let at = 0; at < output.length;) {
    const start = output.indexOf('\n', at) + 1 || output.length;
    // A link that leads nowhere has a length, but no id.
    const [, id, size] = /^(?:([\da-f]{40,}) )?[a-z]+ (\d+)\n$/.exec(output.toString('latin1', at, start)) ?? [];
    at = size === undefined ? start : start + Number(size) + 1;
    objects.push(id ? { id, content: output.subarray(start, at - 1) } : undefined);
  }
  return objects;
}

/**
 * Asks short questions of many repositories. For Node, starting git costs several times what git then takes, so a few
 * small shells start it instead. Every word that they get is quoted.
 */
export class GitQueries {
  private readonly waiting: Query[] = [];
  private launchers = 0;

  constructor(private readonly context: Context<unknown>) {}

  async text(folder: string, args: readonly string[]): Promise<string> {
    return (await this.ask(folder, args, [])).toString().trimEnd();
  }

  /** @param names Such as `HEAD:debian/control`, each on one line. */
  async objects(folder: string, names: readonly string[]): Promise<(GitObject | undefined)[]> {
    return parseObjects(await this.ask(folder, ['cat-file', '--batch', '--follow-symlinks'], names));
  }

  private async ask(folder: string, args: readonly string[], lines: readonly string[]): Promise<Buffer> {
    const git = ['git', '-C', folder, ...args].map(quoteShell).join(' ');
    this.context.log.debug(git);
    const input = lines.map((line) => `${line}\n`).join('');
    const end = randomUUID();
    const script = `${git} 2>/dev/null ${input ? `<<'${end}'\n${input}${end}` : '</dev/null'}`;
    const output = await new Promise<Buffer | undefined>((answer) => {
      this.waiting.push({ script, answer });
      if (this.launchers < mostLaunchers) void this.launch();
    });
    // Asked directly, git says what is wrong.
    return output ?? runGit(this.context, folder, args, input);
  }

  private async launch(): Promise<void> {
    this.launchers++;
    let query: Query | undefined;
    try {
      const shell = this.context.start('/bin/sh', [], { env: gitEnvironment, check: false });
      shell.done.catch(() => undefined);
      const chunks = shell.stdout[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
      const mark = randomUUID();
      while ((query = this.waiting.shift() ?? (await sleep(patience).then(() => this.waiting.shift())))) {
        shell.stdin.write(`${query.script}\necho "$(($? > 0))${mark}"\n`);
        let output = Buffer.alloc(0);
        while (String(output.subarray(-mark.length - 1, -1)) !== mark) {
          const { value } = await chunks.next();
          if (!value) throw new Error('The shell has ended');
          output = Buffer.concat([output, value]);
        }
        const status = output.length - mark.length - 2;
        query.answer(output.toString('latin1', status, status + 1) === '0' ? output.subarray(0, status) : undefined);
      }
      shell.stdin.end();
    } catch {
      // The shell is gone, as after a signal.
      for (const each of [query, ...this.waiting.splice(0)]) each?.answer(undefined);
    }
    this.launchers--;
    if (this.waiting.length > 0 && this.launchers === 0) void this.launch();
  }
}
