import type { Integration, RefUpdate } from './types.ts';

export interface FileStep {
  readonly kind: 'file';
  readonly path: string;
  /** Where the old content is kept, if there was any. */
  readonly backup: string | undefined;
  /** Fingerprints; nothing stands for no file. */
  readonly before: string | undefined;
  readonly after: string | undefined;
  /** For a directory, whose fingerprint says nothing of its content: when it was put there, as in a `TreeStep`. */
  readonly time?: string | undefined;
  /** To know the new content again once git has rewritten it: a copy of a small file, or else its outline. */
  readonly twin?: string | undefined;
  readonly outline?: string | undefined;
}

export interface TreeStep {
  readonly kind: 'tree';
  readonly root: string;
  /** Where HEAD was: its branch and its commit. */
  readonly branch: string | undefined;
  readonly head: string | undefined;
  readonly from: string;
  readonly to: string;
  /** The file system's clock, in nanoseconds. A file last changed before this is not our doing. */
  readonly time: string;
  /** The paths that had uncommitted changes, in Latin-1, and those of them that were only deleted. */
  readonly edited?: readonly string[];
  readonly deleted?: readonly string[];
}

export interface IntegrationStep extends Pick<TreeStep, 'root' | 'time'> {
  readonly kind: 'integration';
  readonly command: Integration['command'];
  readonly branch: string;
  readonly head: string;
  readonly target: string;
  readonly edited: readonly string[];
}

export interface RefsStep {
  readonly kind: 'refs';
  readonly root: string;
  readonly updates: readonly RefUpdate[];
  /** The new values whose commits no ref led to before. */
  readonly fresh?: readonly string[];
  /** The step stands for a `git commit` with this subject. Until that has ended, `to` is the same as `from`. */
  readonly subject?: string;
}

/** The entries are as `git ls-files --stage -z` prints them, in Latin-1. */
export interface IndexStep {
  readonly kind: 'index';
  readonly root: string;
  /** What a commit adds. */
  readonly paths: readonly string[];
  readonly entries: string;
  /** What takes their place, where that is known beforehand. Mode 0 stands for no entry. */
  readonly after?: string;
  /** The blobs among `entries` that HEAD lacks. */
  readonly loose?: readonly string[];
  readonly time?: string;
}

export interface ConfigStep {
  readonly kind: 'config';
  readonly root: string;
  readonly key: string;
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** What is about to change, with all that undoing it needs. */
export type Change =
  | FileStep
  | TreeStep
  | IntegrationStep
  | RefsStep
  | IndexStep
  | ConfigStep
  | { readonly kind: 'directory'; readonly path: string }
  /** Each end is a full branch name, or a commit id. */
  | { readonly kind: 'head'; readonly root: string; readonly from: string; readonly to: string };

export type Step =
  | Change
  /** Git has finished the step before. */
  | { readonly kind: 'done' }
  /** Something was done that cannot be undone. */
  | { readonly kind: 'note'; readonly text: string }
  | { readonly kind: 'join'; readonly operation: string };

export const isChange = (step: Step): step is Change => !['done', 'note', 'join'].includes(step.kind);

export const refUpdatesOf = (steps: readonly Step[]): RefUpdate[] =>
  steps.flatMap((step) => (step.kind === 'refs' ? step.updates : []));
