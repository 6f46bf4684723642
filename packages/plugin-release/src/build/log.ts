import { closeSync, fstatSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, utf8OrLatin1, withProgress, type ProcessOptions } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';

const shownLines = 30;
const shownBytes = 16_384;

/** Where a build's output goes. */
export interface BuildLog {
  /** Returns the program's status. */
  run(program: string, args: readonly string[], options?: ProcessOptions): Promise<number>;
  /** Shows the end of a log, and returns a sentence that says where the output is. */
  explain(): string;
  close(): void;
}

function streamed({ context }: Job): BuildLog {
  return {
    run: async (program, args, options) =>
      (await context.effects.run(program, args, { ...options, live: true, check: false })).exitCode,
    explain: () => 'Its output above says why.',
    close: () => undefined,
  };
}

function endOf(descriptor: number): string {
  const { size } = fstatSync(descriptor);
  const end = Buffer.alloc(Math.min(size, shownBytes));
  readSync(descriptor, end, 0, end.length, size - end.length);
  const whole = end.length < size ? end.subarray(end.indexOf('\n') + 1) : end;
  return utf8OrLatin1(whole).trimEnd().split('\n').slice(-shownLines).join('\n');
}

/** A build that outlived its release may still write to the old file, so a new one takes its name. */
function openAnew(path: string): number | undefined {
  try {
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    return openSync(path, 'a+', 0o600);
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}

/** Only a package's last log is kept. With `--verbose`, or with no place for a log, the output is streamed. */
export function openBuildLog(job: Job): BuildLog {
  const { env, log, options, start } = job.context;
  const state = env.XDG_STATE_HOME || (env.HOME && join(env.HOME, '.local/state'));
  // Scripts that call `dist` read the build's output.
  const isRead = job.mode === 'dist' && !process.stderr.isTTY;
  if (!state || isRead || (options as { verbose?: boolean }).verbose) return streamed(job);
  const path = join(state, 'gbp-ts/release-logs', `${encodeURIComponent(job.name)}.log`);
  const file = openAnew(path);
  if (file === undefined) return streamed(job);
  return {
    async run(program, args, more): Promise<number> {
      const { done } = start(program, args, { ...more, stdin: 'ignore', stdout: file, stderr: file, check: false });
      return (await withProgress(log, `Building ${job.name}`, () => done)).exitCode;
    },
    explain(): string {
      const end = endOf(file);
      if (!end) return 'It printed nothing.';
      log.warn(`The build's log ends:\n${end}`);
      return `The whole log is ${path}.`;
    },
    close: () => closeSync(file),
  };
}
