import type { PqOptions } from './options.ts';

export interface PqResult {
  /** The Debian branch. */
  readonly base: string;
  /** The branch of its queue. */
  readonly branch: string;
  /** The queue's last commit, if there is a queue now. A dry run of `rebase` gives the one before the rebase. */
  readonly tip: string | undefined;
  /** From `export` alone: the files that it wrote and removed, by their paths from the root. */
  readonly exported?: { readonly written: readonly string[]; readonly removed: readonly string[] };
}

declare module '@gbp-ts/core' {
  interface Commands {
    pq: { options: PqOptions; result: PqResult };
  }
}
