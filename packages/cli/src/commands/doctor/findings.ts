import { GbpError, Problems } from '@gbp-ts/core';

/** A remedy that is safe and certain, so that `--fix` may apply it. */
export type Fix =
  | { readonly kind: 'track'; readonly branch: string; /** As in `origin/upstream`. */ readonly remote: string }
  | { readonly kind: 'set'; readonly key: string; readonly value: string };

export interface Finding {
  /** A `problem` stops a build. */
  readonly level: 'ok' | 'warning' | 'problem';
  readonly message: string;
  readonly remedy?: string;
  readonly code?: string;
  readonly fixes?: readonly Fix[];
}

export const ok = (message: string): Finding => ({ level: 'ok', message });
export const warning = (message: string, remedy?: string): Finding => ({ level: 'warning', message, remedy });
export const problem = (message: string, remedy: string): Finding => ({ level: 'problem', message, remedy });

export function problemsOf(error: unknown): Finding[] {
  if (!(error instanceof GbpError) || error.code === 'interrupted') throw error;
  const errors = error instanceof Problems ? error.problems : [error];
  return errors.map(({ message, remedy, code }) => ({ ...problem(message, remedy), code }));
}

/** What a check yields, and what it throws, so that one fault does not hide the next topic's. */
export async function collect(check: () => AsyncIterable<Finding> | Iterable<Finding>): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    for await (const finding of check()) findings.push(finding);
  } catch (error) {
    findings.push(...problemsOf(error));
  }
  return findings;
}
