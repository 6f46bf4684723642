import { findProgram, missingProgram, quoteShell, type Context } from '@gbp-ts/core';

/** A shell command, followed by words that stay as they are. */
export function withArguments(command: string, args: readonly string[] = []): string {
  return [command.trim(), ...args.map(quoteShell)].join(' ');
}

/** Throws if a command is sure to fail for want of its program. Only a shell can tell for a list, or for a path. */
export async function requireProgramOf(context: Context<unknown>, command: string): Promise<void> {
  const program = /[;|&\n]/.test(command) ? undefined : /^\s*([\w+][\w.+-]*)(?:\s|$)/.exec(command)?.[1];
  if (!program || findProgram(program, context.env)) return;
  const builtIn = context.start('/bin/sh', ['-c', 'command -v "$0"', program], { stdout: 'ignore', check: false });
  if ((await builtIn.done).exitCode !== 0) throw missingProgram(program);
}
