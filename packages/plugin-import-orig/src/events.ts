import type { ShellEvent } from '@gbp-ts/core';

/** The sources lie unpacked, and what a listener changes there is imported. */
export interface PostunpackEvent extends ShellEvent {
  readonly source: string;
  readonly upstreamVersion: string;
  /** The top of the sources. */
  readonly directory: string;
}

/** Branches, tag and work tree are in place. A listener that throws undoes the import. `import-ref` sends it too. */
export interface PostimportEvent extends ShellEvent {
  /** The Debian branch. */
  readonly branch: string;
  readonly tag: string;
  /** The commit that the tag names. */
  readonly commit: string;
  readonly upstreamVersion: string;
  /** With the changelog's epoch and the revision 1. */
  readonly debianVersion: string;
}

declare module '@gbp-ts/core' {
  interface HookEvents {
    'import-orig:postunpack': PostunpackEvent;
    'import-orig:postimport': PostimportEvent;
  }
}
