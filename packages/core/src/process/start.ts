import { spawn, type ChildProcess } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { trackChild } from './children.ts';
import { commandLine, exitCodeOf, exitFailure, startFailure } from './failure.ts';
import type { Environment, ProcessExit, ProcessResult, RunningProcess, StartOptions } from './types.ts';

export interface Spawned extends RunningProcess {
  readonly child: ChildProcess;
}

/** Hears of a child before it starts. What it returns is given the exit code. */
export type Watcher = (
  program: string,
  args: readonly string[],
  launch: Launch,
) => ((exitCode: number) => void) | undefined;

export type Launch = StartOptions & {
  readonly cwd: string;
  /** The whole environment. */
  readonly env: Environment;
  /** Names the process in an error, in place of its command line. */
  readonly title?: string;
  /** What the child will be given to read, for `watch`. */
  readonly input?: string | Buffer | undefined;
  readonly watch?: Watcher | undefined;
};

const keptErrorOutput = 1 << 16;

function piped<Stream>(stream: Stream | null): Stream {
  if (!stream) throw new TypeError('This stream was redirected, so it is not a pipe');
  return stream;
}

/** Git, compressors and live programs start here: they are on every hot path, where loading execa would dominate. */
export function startProcess(program: string, args: readonly string[], launch: Launch): Spawned {
  const { cwd, env } = launch;
  const stdio = [launch.stdin ?? 'pipe', launch.stdout ?? 'pipe', launch.stderr ?? 'pipe'] as const;
  const ended = launch.watch?.(program, args, launch);
  const child = spawn(program, args, { cwd, env, stdio: [...stdio] });
  let stderr = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => (stderr = (stderr + text).slice(-keptErrorOutput)));
  // A program that stops reading says why through its status.
  child.stdin?.on('error', () => undefined);

  const done = new Promise<ProcessExit>((resolve, reject) => {
    child.on('error', (error) => {
      reject(startFailure(program, cwd, error));
    });
    child.on('close', (status, signal) => {
      const exit = { exitCode: exitCodeOf(status, signal), stderr };
      ended?.(exit.exitCode);
      if (exit.exitCode === 0 || launch.check === false || child.killed) resolve(exit);
      else reject(exitFailure(launch.title ?? commandLine(program, args), exit));
    });
  });
  // Only hooks, builders and programs on the user's terminal have their errors sent elsewhere.
  trackChild(child.pid, done, launch.stderr !== undefined);

  return {
    child,
    done,
    get stdin(): Writable {
      return piped(child.stdin);
    },
    get stdout(): Readable {
      return piped(child.stdout);
    },
    kill(): void {
      child.kill();
      child.stdin?.destroy();
      child.stdout?.destroy();
    },
  };
}

export function toResult(exit: ProcessExit, stdout: Buffer): ProcessResult {
  return {
    ...exit,
    stdout,
    get text(): string {
      return stdout.toString().replace(/\n$/, '');
    },
  };
}

export async function collect({ child, done }: Spawned, input?: string | Buffer): Promise<ProcessResult> {
  const chunks: Buffer[] = [];
  child.stdout?.on('data', (chunk: Buffer) => chunks.push(chunk));
  child.stdin?.end(input);
  return toResult(await done, Buffer.concat(chunks));
}
