import type { PullContext, PushContext } from './options.ts';

export interface PushResult {
  readonly remote: string;
  /** Full names, each with the commit that it was pushed up to. */
  readonly refs: readonly { readonly ref: string; readonly id: string }[];
}

export interface PulledBranch {
  readonly name: string;
  readonly action: 'none' | 'create' | 'forward' | 'reset' | 'merge' | 'skip';
  /** Why it was skipped. */
  readonly reason?: string;
}

export interface PullResult {
  /** 2 if a branch was skipped. */
  readonly exitCode: number;
  readonly remote: string;
  readonly branches: readonly PulledBranch[];
}

declare module '@gbp-ts/core' {
  interface Commands {
    push: { options: PushContext['options']; result: PushResult };
    pull: { options: PullContext['options']; result: PullResult };
  }
}
