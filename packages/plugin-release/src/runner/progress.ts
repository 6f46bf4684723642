import { GbpError, readIfPresent, readJsonRecord, type Effects } from '@gbp-ts/core';
import type { Progress } from './types.ts';

export function writeProgress(effects: Effects, file: string, progress: Progress<unknown>): Promise<void> {
  return effects.writeFile(file, `${JSON.stringify({ format: 1, ...progress }, undefined, 2)}\n`);
}

/** What `runSteps` left in this file, if anything. */
export function readProgress<State>(file: string): Progress<State> | undefined {
  if (!readIfPresent(file)) return undefined;
  const saved = readJsonRecord(file);
  if (saved && Array.isArray(saved.done) && saved.state) return saved as unknown as Progress<State>;
  throw new GbpError(
    'progress-unreadable',
    `${file} is damaged, or comes from a newer gbp-ts`,
    'Finish the work with the version that began it, or remove the file to start again.',
  );
}
