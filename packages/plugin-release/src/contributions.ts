import type { Context } from '@gbp-ts/core';
import type { Settings } from './config/settings.ts';
import type { DestinationKind } from './destinations/types.ts';
import type { Artifact } from './published/artifact.ts';
import type { PlacedStep } from './runner/types.ts';
import type { VersionControl } from './vcs/types.ts';

export type { DestinationLine } from './destinations/lines.ts';
export type * from './destinations/types.ts';
export type { Artifact };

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
    'release:destinations': DestinationKind;
    'release:version-control': VersionControl;
  }
}
