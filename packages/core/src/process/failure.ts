import { existsSync } from 'node:fs';
import { GbpError, errorCode, errorMessage } from '../errors.ts';
import { quoteShell } from '../text/shell.ts';
import { missingProgram } from './programs.ts';
import type { ProcessExit } from './types.ts';

export function commandLine(program: string, args: readonly string[]): string {
  return [program, ...args].map(quoteShell).join(' ');
}

export function exitCodeOf(status: number | null | undefined, signal: NodeJS.Signals | null | undefined): number {
  return status ?? 128 + (signal ? process.getBuiltinModule('node:os').constants.signals[signal] : 0);
}

export function exitFailure(command: string, { exitCode, stderr }: ProcessExit): GbpError {
  const said = stderr.trim().split('\n').slice(-30).join('\n');
  return new GbpError(
    'program-failed',
    `'${command}' failed with status ${String(exitCode)}${said && `:\n${said}`}`,
    'Mend what it reports, and run the command again.',
  );
}

export function startFailure(program: string, cwd: string, error: unknown): GbpError {
  if (errorCode(error) === 'ENOENT' && existsSync(cwd)) return missingProgram(program);
  return new GbpError(
    'program-not-started',
    `Cannot start '${program}' in ${cwd}: ${errorMessage(error)}`,
    'Check that the directory exists and that you may run the program.',
  );
}
