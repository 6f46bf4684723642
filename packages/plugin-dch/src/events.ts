import type { Commit, ShellEvent } from '@gbp-ts/core';

export interface Person {
  readonly name: string;
  readonly email: string;
}

export interface ListedCommit extends Commit {
  /** The first paragraph of the message, on one line. */
  readonly subject: string;
  /** The rest of the message. */
  readonly body: string;
}

/** One bullet of the changelog. */
export interface DchEntry {
  /** Without the bullet and the indentation. With no lines, the entry is left out. */
  lines: string[];
  /** Whose `[ Name ]` it goes under. Without one, it is the work of whoever signs the changelog. */
  author?: Person | undefined;
  /** A title that takes the place of the author's name. Entries with one title stay together, over several runs too. */
  group?: string | undefined;
  readonly commit?: ListedCommit;
}

/** One commit's entry, as the options and `--customizations` made it. A listener changes it in place. An ignored commit stays out. */
export interface DchEntryEvent extends DchEntry {
  readonly commit: ListedCommit;
  /** Whether it is the newest commit of the run. */
  readonly last: boolean;
}

/** All that a run is about to add. */
export interface DchEntriesEvent {
  readonly source: string;
  /** The entry's version, without a snapshot's suffix. */
  readonly version: string;
  /** The oldest first. A listener may reorder, merge, add and remove. */
  entries: DchEntry[];
}

/** The changelog is written and edited, and not yet committed. */
export interface DchPosteditEvent extends ShellEvent {
  readonly version: string;
}

declare module '@gbp-ts/core' {
  interface HookEvents {
    'dch:entry': DchEntryEvent;
    'dch:entries': DchEntriesEvent;
    'dch:postedit': DchPosteditEvent;
  }
}
