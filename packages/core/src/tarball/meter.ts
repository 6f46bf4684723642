import { fstatSync, readFileSync } from 'node:fs';
import type { Amount } from '../log/progress.ts';

/** For `withProgress`. While a reader that was given this is at work, `measure` tells how far it is. */
export interface Meter {
  measure?: (() => Amount) | undefined;
}

/** How far an open file has been read, by us or by a child that inherited it. Linux alone tells. */
export function measureReading(file: number): Amount {
  const done = Number(/^pos:\s*(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${file}`, 'latin1'))?.[1]);
  return { done, total: fstatSync(file).size, unit: 'bytes' };
}
