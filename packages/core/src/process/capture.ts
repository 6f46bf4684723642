import { execa } from 'execa';
import { GbpError } from '../errors.ts';
import { trackChild } from './children.ts';
import { commandLine, exitCodeOf, exitFailure, startFailure } from './failure.ts';
import { toResult, type Launch } from './start.ts';
import type { ProcessResult, RunOptions } from './types.ts';

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Runs a program for its output, with bounds on its time and on how much it may print. */
export async function capture(
  program: string,
  args: readonly string[],
  launch: RunOptions & Launch,
): Promise<ProcessResult> {
  const { cwd, env, input, timeout, check } = launch;
  const ended = launch.watch?.(program, args, launch);
  const subprocess = execa(program, args, {
    cwd,
    env,
    extendEnv: false,
    input: input ?? '',
    timeout,
    encoding: 'buffer',
    stripFinalNewline: false,
    reject: false,
    cleanup: false,
  });
  trackChild(subprocess.pid, subprocess);
  const result = await subprocess;
  const exitCode = exitCodeOf(result.exitCode, result.signal);
  ended?.(exitCode);
  const command = commandLine(program, args);
  if (result.timedOut || result.isMaxBuffer) {
    throw new GbpError(
      'program-stopped',
      `Stopped '${command}', which ${result.timedOut ? 'took too long' : 'printed too much'}`,
      'Run it by hand to see what it does.',
    );
  }
  if (result.exitCode === undefined && result.signal === undefined) throw startFailure(program, cwd, result.cause);
  const exit = { exitCode, stderr: asBuffer(result.stderr).toString() };
  if (exit.exitCode !== 0 && check !== false) throw exitFailure(command, exit);
  return toResult(exit, asBuffer(result.stdout));
}
