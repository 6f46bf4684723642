import type { Person } from './events.ts';
import type { DchOptions } from './options.ts';

/** The top entry after the run. `--json` prints the same. */
export interface DchResult {
  /** Whether the run wrote the changelog. */
  readonly changed: boolean;
  readonly source: string;
  readonly version: string;
  readonly distribution: string;
  readonly urgency: string | null;
  readonly maintainer: Person;
  readonly date: string;
  /** The commit after which the list starts. */
  readonly since: string | null;
  /** The bullets that the run added. */
  readonly entries: readonly {
    readonly commit: string | null;
    readonly author: Person | null;
    readonly group: string | null;
    readonly lines: readonly string[];
  }[];
}

declare module '@gbp-ts/core' {
  interface Commands {
    dch: { options: DchOptions; result: DchResult };
  }
}
