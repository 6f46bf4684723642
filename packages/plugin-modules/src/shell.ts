import { closeSync, openSync, fstatSync, readSync } from 'node:fs';
import { GbpError, type Context, type Environment } from '@gbp-ts/core';

interface UserCommand {
  readonly command: string;
  /** For the error: `build command of app`. */
  readonly title: string;
  readonly cwd: string;
  readonly env: Environment;
  /** With this, the output is appended to the file, and shown in one piece when the command ends. */
  readonly logFile?: string | undefined;
  /** The output is also shown as it reaches the file. */
  readonly isLive?: boolean;
}

const pollInterval = 100;

/** A function that gives what has been added to an open file since its last call. */
function follower(file: number): () => Buffer {
  let position = fstatSync(file).size;
  return () => {
    const added = Buffer.alloc(Math.max(fstatSync(file).size - position, 0));
    position += readSync(file, added, 0, added.length, position);
    return added;
  };
}

/**
 * Shows what `work` appends to a file: as it comes, or in one piece at the end.
 * @param work It gets the open file.
 */
export async function showOutput<Result>(
  { log }: Context<unknown>,
  { file, title, isLive }: { readonly file: string; readonly title: string; readonly isLive?: boolean | undefined },
  work: (output: number) => Promise<Result>,
): Promise<Result> {
  const output = openSync(file, 'a+');
  const news = follower(output);
  const show = (): boolean => process.stderr.write(news());
  const timer = isLive ? setInterval(show, pollInterval) : undefined;
  try {
    return await work(output);
  } finally {
    clearInterval(timer);
    if (isLive) show();
    const said = isLive ? '' : news().toString().trimEnd();
    closeSync(output);
    if (said) log.info(`Output of ${title}:\n${said}`);
  }
}

/** A file, unlike a pipe, does not keep us waiting for a server that the command starts. */
function runIntoFile(
  context: Context<unknown>,
  { command, cwd, env, isLive }: UserCommand,
  file: string,
): Promise<number> {
  return showOutput(context, { file, title: `'${command}'`, isLive }, async (output) => {
    const streams = { stdin: 'ignore', stdout: output, stderr: output } as const;
    return (await context.start('/bin/sh', ['-c', command], { cwd, env, check: false, ...streams }).done).exitCode;
  });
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
