import { resolve } from 'node:path';
import type { Logger } from '../log/logger.ts';
import type { Recorder } from '../operations/recorder.ts';
import type { Processes } from '../process/types.ts';
import type { Repository } from '../repository/types.ts';
import { requireConfined } from './confine.ts';
import type { Scratch } from './scratch.ts';
import type { Transactions } from './transactions.ts';

export interface EffectSettings {
  readonly title: string;
  readonly cwd: string;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly run: Processes['run'];
  readonly scratch: Scratch;
  readonly transactions: Transactions;
  readonly recorder: Recorder;
  readonly repository: () => Repository;
  readonly isSafeMode: boolean;
}

/** The full path of something that is about to change. @param whole Whether the change goes through a link there. */
export function placeOf(settings: EffectSettings, path: string, whole = false): string {
  const place = resolve(settings.cwd, path);
  if (settings.isSafeMode && settings.recorder.root) requireConfined(settings.repository(), place, whole);
  return place;
}
