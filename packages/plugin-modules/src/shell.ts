import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { GbpError, type Context, type Environment } from '@gbp-ts/core';

interface UserCommand {
  readonly command: string;
  /** For the error: `build command of app`. */
  readonly title: string;
  readonly cwd: string;
  readonly env: Environment;
  /** With this, the output is appended to the file, and shown in one piece when the command ends. */
  readonly logFile?: string | undefined;
}

/** A file, unlike a pipe, does not keep us waiting for a server that the command starts. */
async function runIntoFile(
  context: Context<unknown>,
  { command, cwd, env }: UserCommand,
  file: string,
): Promise<number> {
  const output = openSync(file, 'a');
  const start = statSync(file).size;
  try {
    const streams = { stdin: 'ignore', stdout: output, stderr: output } as const;
    return (await context.start('/bin/sh', ['-c', command], { cwd, env, check: false, ...streams }).done).exitCode;
  } finally {
    closeSync(output);
    const said = readFileSync(file).subarray(start).toString().trimEnd();
    if (said) context.log.info(`Output of '${command}':\n${said}`);
  }
}

/** Runs a command from `release.conf`. */
export async function runUserCommand(context: Context<unknown>, request: UserCommand): Promise<void> {
  const { command, title, cwd, env, logFile } = request;
  const exitCode = logFile
    ? await context.effects.perform(`run: ${command}`, () => runIntoFile(context, request, logFile))
    : (await context.effects.shell(command, { cwd, env, check: false })).exitCode;
  context.signal.throwIfAborted();
  if (!exitCode) return;
  throw new GbpError(
    'module-command-failed',
    `The ${title} failed with status ${exitCode}: ${command}`,
    'Mend what it reports, and run the same command again.',
  );
}
