import { errorCode, errorMessage, GbpError, Problems, type Logger } from '@gbp-ts/core';
import { asCalled, createLogger } from '@gbp-ts/core/host';

const systemRemedies: Readonly<Record<string, string>> = {
  ENOSPC: 'Free some disk space, and run the command again.',
  EDQUOT: 'Free some disk space, and run the command again.',
  EACCES: 'Check the owner and permissions of that path.',
  EPERM: 'Check the owner and permissions of that path.',
};

function explain(error: unknown): GbpError {
  if (error instanceof GbpError) return error;
  if (error instanceof Error && 'syscall' in error) {
    const remedy = systemRemedies[errorCode(error) ?? ''] ?? 'Check that path, and run the command again.';
    return new GbpError('system-error', error.message, remedy, { cause: error });
  }
  return new GbpError(
    'unexpected',
    `Unexpected failure: ${errorMessage(error)}`,
    'This is a bug. Run the command with --verbose, and report what it prints.',
    { cause: error },
  );
}

function describe({ message, remedy, code }: GbpError): string {
  return `${message}\n  ${asCalled(remedy).replaceAll('\n', '\n  ')} [${code}]`;
}

/** Prints a failure for a person, and returns the exit code. */
export function report(error: unknown, log: Logger = createLogger()): number {
  const failure = explain(error);
  for (const problem of failure instanceof Problems ? failure.problems : [failure]) {
    if (problem.cause instanceof Error && problem.cause.stack) log.debug(problem.cause.stack);
    log.error(describe(problem));
  }
  return failure.exitCode;
}

/** For failures that do not stop this command. */
export function warnOf(problems: readonly GbpError[], log: Logger = createLogger()): void {
  for (const problem of problems) log.warn(describe(problem));
}
