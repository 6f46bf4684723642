import type { Logger } from '@gbp-ts/core';
import type { Descriptor } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import type { Place } from './place.ts';

/** One install or rollback. */
export interface Installation extends Site {
  readonly descriptor: Descriptor;
  readonly environment: string;
  readonly place: Place;
  /** It also writes to `logFile`. */
  readonly log: Logger;
  readonly logFile: string;
}
