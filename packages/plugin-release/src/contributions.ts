import type { Context } from '@gbp-ts/core';
import type { Settings } from './config/settings.ts';
import type { PlacedStep } from './runner/types.ts';
import type { VersionControl } from './vcs/types.ts';

/** A file that a release publishes. */
export interface Artifact {
  /** A `bundle` gets a checksum and a signature; a `script` replaces the one of an earlier version. */
  readonly kind: 'bundle' | 'script' | 'checksum' | 'signature' | 'other';
  /** Its name where it is published. */
  readonly name: string;
  /** Where it waits until then, usually in the release's `staging`. */
  readonly path: string;
}

/** What a step of a release works on. */
export interface Release {
  readonly context: Context<unknown>;
  /** `test` is `create --test-only`. */
  readonly mode: 'create' | 'test' | 'dist' | 'publish';
  readonly name: string;
  /** Empty for `dist`, where the build system knows it. */
  readonly version: string;
  readonly settings: Settings;
  /** The exported sources, from the step `export` until `publish` moves them. */
  readonly tree: string;
  /** A folder for artifacts, which is there from the step `bundle` on. */
  readonly staging: string;
  /** The folders in which the artifacts are published. */
  readonly destinations: readonly string[];
  readonly artifacts: readonly Artifact[];
  /** It takes the place of an artifact of the same name, so a repeated step adds nothing twice. */
  add(artifact: Artifact): void;
}

export type ReleaseStep = PlacedStep<Release>;

declare module '@gbp-ts/core' {
  interface Contributions {
    'release:steps': ReleaseStep;
    'release:version-control': VersionControl;
  }
}
