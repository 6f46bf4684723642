import { GbpError, readIfPresent, type Effects } from '@gbp-ts/core';
import type { Progress } from './types.ts';

const format = 1;

export function writeProgress(effects: Effects, file: string, progress: Progress<unknown>): Promise<void> {
  return effects.writeFile(file, `${JSON.stringify({ format, ...progress }, undefined, 2)}\n`);
}

function parse(text: string): Partial<Progress<unknown> & { format: unknown }> | null {
  try {
    return JSON.parse(text) as object | null;
  } catch {
    return null;
  }
}

/** What `runSteps` left in this file, if anything. */
export function readProgress<State>(file: string): Progress<State> | undefined {
  const bytes = readIfPresent(file);
  if (!bytes) return undefined;
  const saved = parse(String(bytes));
  if (saved?.format === format && Array.isArray(saved.done) && saved.state) return saved as Progress<State>;
  throw new GbpError(
    'progress-unreadable',
    `${file} is damaged, or comes from a newer gbp-ts`,
    'Finish the work with the version that began it, or remove the file to start again.',
  );
}
