import type { ShellEvent } from '@gbp-ts/core';

/** The clone is in its place and set up. The listener's context is inside it. */
export interface PostcloneEvent extends ShellEvent {
  /** What was cloned, with aliases expanded. */
  readonly url: string;
}

declare module '@gbp-ts/core' {
  interface HookEvents {
    'clone:postclone': PostcloneEvent;
  }
}
