interface ErrorDetails {
  /** 1 unless given. As in gbp, 2 is a usage error and 3 a broken configuration. */
  readonly exitCode?: number;
  readonly cause?: unknown;
}

/** A failure that the user can act on. It is printed without a stack trace. */
export class GbpError extends Error {
  readonly exitCode: number;

  /**
   * @param code Stable, in kebab case: scripts may match on it.
   * @param message What is wrong, and where.
   * @param remedy What to do about it.
   */
  constructor(
    readonly code: string,
    message: string,
    readonly remedy: string,
    details: ErrorDetails = {},
  ) {
    super(message, { cause: details.cause });
    this.exitCode = details.exitCode ?? 1;
  }
}

/** Several failures, reported together. */
export class Problems extends GbpError {
  constructor(readonly problems: readonly GbpError[]) {
    super('several-problems', problems.map(({ message }) => message).join('\n'), 'Mend each of them.');
  }
}

/** A wrong command line. */
export function usageError(command: string, message: string, remedy?: string): GbpError {
  return new GbpError('usage', message, remedy ?? `See 'gbp ${command} --help'.`, { exitCode: 2 });
}

/** Throws all that a preflight found, if it found anything. A cause that several checks met is told once. */
export function throwProblems(found: readonly GbpError[]): void {
  const problems = found.filter(
    ({ message, remedy }, index) =>
      found.findIndex((other) => other.message === message && other.remedy === remedy) === index,
  );
  if (problems.length > 1) throw new Problems(problems);
  if (problems[0]) throw problems[0];
}

/** Runs the checks side by side and throws every `GbpError` among them at once. */
export async function checkAll(checks: readonly (() => unknown)[]): Promise<void> {
  const results = await Promise.allSettled(checks.map(async (check) => await check()));
  const problems = results.flatMap((result) => {
    if (result.status === 'fulfilled') return [];
    if (result.reason instanceof Problems) return result.reason.problems;
    if (result.reason instanceof GbpError) return [result.reason];
    throw result.reason;
  });
  throwProblems(problems);
}

/** The `code` of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
