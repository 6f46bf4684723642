import type { ShellEvent } from '@gbp-ts/core';
import type { PatchFate } from '@gbp-ts/plugin-pq/api';
import type { UpdateOptions } from './options.ts';

/** The paths among upstream's changes that a person should look at. */
export interface UpdateReview {
  readonly licence: readonly string[];
  readonly build: readonly string[];
  /** These two list only new files. */
  readonly binary: readonly string[];
  readonly minified: readonly string[];
}

/** `--json` prints the same. A dry run tells what a real one would come to. */
export interface UpdateResult {
  readonly status: 'updated' | 'conflict' | 'up-to-date' | 'aborted' | 'forgotten';
  readonly source: string;
  /** Debian versions. */
  readonly oldVersion: string;
  readonly newVersion: string | undefined;
  readonly patches: readonly PatchFate[];
  /** The files in which the merge of the import itself conflicts, as can happen in the format 1.0. */
  readonly mergeConflicts: readonly string[];
  /** Nothing if the repository lacks the old sources to compare with. */
  readonly review: UpdateReview | undefined;
  /** What `--build` made. */
  readonly files: readonly string[];
  readonly exitCode: number;
}

/** The import, the patches and the changelog are committed. A listener that throws undoes the run. */
export interface PostupdateEvent
  extends ShellEvent, Pick<UpdateResult, 'source' | 'oldVersion' | 'patches' | 'review'> {
  readonly newVersion: string;
  /** The Debian branch. */
  readonly branch: string;
  /** The upstream tag. */
  readonly tag: string;
}

declare module '@gbp-ts/core' {
  interface HookEvents {
    'update:postupdate': PostupdateEvent;
  }
  interface Commands {
    update: { options: UpdateOptions; result: UpdateResult };
  }
}
