import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { removeTree } from '../effects/scratch.ts';
import { exitCodeOf } from '../process/failure.ts';
import { findProgram } from '../process/programs.ts';
import type { Environment } from '../process/types.ts';

interface Outcome {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
  /** Both streams together. */
  readonly output: string;
}

interface SandboxRunOptions {
  readonly cwd?: string;
  readonly env?: Environment;
  readonly input?: string;
}

interface Started {
  /** It leads a process group of its own. */
  readonly child: ChildProcess;
  readonly outcome: Promise<Outcome>;
}

/** The executable that was installed with this copy of core. */
function findExecutable(directory: string): string | undefined {
  const candidates = ['cli/bin/gbp.cjs', 'node_modules/.bin/gbp-ts'].map((path) => join(directory, path));
  const found = candidates.find((candidate) => existsSync(candidate));
  return found ?? (dirname(directory) === directory ? findProgram('gbp-ts') : findExecutable(dirname(directory)));
}

/** A throwaway directory with a home, a git identity and a PATH of its own, on which `gbp` is gbp-ts. */
export class Sandbox {
  readonly root: string = realpathSync(mkdtempSync(join(tmpdir(), 'gbp-test-')));
  readonly home: string = join(this.root, 'home');
  /** First on PATH. */
  readonly bin: string = join(this.root, 'bin');
  /** Where commands run and relative paths start. */
  cwd: string = join(this.root, 'work');
  readonly env: Record<string, string | undefined> = {
    PATH: `${this.bin}:${process.env.PATH ?? ''}`,
    HOME: this.home,
    LC_ALL: 'C.UTF-8',
    TZ: 'UTC',
    EDITOR: 'true',
    DEBFULLNAME: 'Test Maintainer',
    DEBEMAIL: 'maintainer@example.org',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_AUTHOR_DATE: '2024-01-02T03:04:05Z',
    GIT_COMMITTER_DATE: '2024-01-02T03:04:05Z',
  };

  /** @param executable Unless given: `$GBP_TS`, else the one installed with this package, else `gbp-ts` on PATH. */
  constructor(executable: string | undefined = process.env.GBP_TS ?? findExecutable(import.meta.dirname)) {
    for (const directory of [this.home, this.bin, this.cwd]) mkdirSync(directory);
    if (executable) symlinkSync(executable, join(this.bin, 'gbp'));
    else this.write(join(this.bin, 'gbp'), '#!/bin/sh\necho "gbp-ts not found: set GBP_TS" >&2\nexit 127\n', 0o755);
    const identity = '[user]\nname = Test Maintainer\nemail = maintainer@example.org\n';
    this.write(
      join(this.home, '.gitconfig'),
      `${identity}[init]\ndefaultBranch = master\n[advice]\ndetachedHead = false\n`,
    );
  }

  path(...parts: string[]): string {
    return resolve(this.cwd, ...parts);
  }

  cd(directory: string): void {
    this.cwd = this.path(directory);
  }

  write(path: string, content: string | Buffer, mode?: number): void {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    writeFileSync(this.path(path), content, { mode });
  }

  read(path: string): string {
    return readFileSync(this.path(path), 'utf8');
  }

  exists(path: string): boolean {
    return existsSync(this.path(path));
  }

  /** Makes gbp load a plugin, by its absolute path, as one of the user's own. */
  usePlugin(path: string): void {
    const file = join(this.home, '.gbp.conf');
    const old = this.exists(file) ? this.read(file) : '[DEFAULT]\n';
    const listed = old.replace(/^plugins *=.*/m, (line) => `${line}, ${path}`);
    this.write(file, listed === old ? old.replace('[DEFAULT]', (line) => `${line}\nplugins = ${path}`) : listed);
  }

  /** Runs a bash script, and returns its output without trailing white space. Throws if any command fails. */
  sh(script: string): string {
    return this.runSync('bash', ['-e', '-o', 'pipefail', '-c', script]);
  }

  git(...args: string[]): string {
    return this.runSync('git', args);
  }

  start(program: string, args: readonly string[], options: SandboxRunOptions = {}): Started {
    const env = { ...this.env, ...options.env };
    const child = spawn(program, args, { cwd: this.path(options.cwd ?? '.'), env, detached: true });
    const printed = { stdout: '', stderr: '', output: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        printed[stream] += text;
        printed.output += text;
      });
    }
    child.stdin.on('error', () => undefined).end(options.input);
    const outcome = new Promise<Outcome>((finish, fail) => {
      child.on('error', fail).on('close', (status, signal) => {
        finish({ ...printed, exitCode: exitCodeOf(status, signal) });
      });
    });
    return { child, outcome };
  }

  /** Runs any program, whatever its status. */
  run(program: string, args: readonly string[], options?: SandboxRunOptions): Promise<Outcome> {
    return this.start(program, args, options).outcome;
  }

  /** Runs gbp-ts, and throws with its output unless it succeeds. */
  async gbp(...args: string[]): Promise<Outcome> {
    const outcome = await this.run('gbp', args);
    if (outcome.exitCode !== 0) throw new Error(`gbp ${args.join(' ')} failed:\n${outcome.output}`);
    return outcome;
  }

  /** Runs gbp-ts, and throws unless it fails with an error that it can explain. */
  async gbpFails(...args: string[]): Promise<Outcome> {
    const outcome = await this.run('gbp', args);
    if (outcome.exitCode !== 0 && !/\[unexpected\]|^ +at .*:\d+/m.test(outcome.output)) return outcome;
    throw new Error(`gbp ${args.join(' ')} should have refused:\n${outcome.output}`);
  }

  /** HEAD, refs, index and files as text, to check that nothing changed. */
  snapshot(): string {
    const files = 'find . -path ./.git -prune -o -type f -print0 | sort -z | xargs -0r sha1sum';
    // The refs that the log of `gbp undo` holds are no result of a command.
    const refs = "git for-each-ref | sed '\\|refs/gbp/undo/|d'";
    return this.sh(`git symbolic-ref -q HEAD || git rev-parse HEAD; ${refs}; git ls-files --stage; ${files}`);
  }

  dispose(): void {
    removeTree(this.root);
  }

  private runSync(program: string, args: readonly string[]): string {
    const options = { cwd: this.cwd, env: this.env, maxBuffer: 1 << 28 };
    return execFileSync(program, args, { ...options, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] }).trimEnd();
  }
}
