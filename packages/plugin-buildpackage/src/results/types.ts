import type { OptionValues } from '@gbp-ts/core';
import type { PackageEvent, TagEvent } from '../events.ts';
import type { buildOptions } from '../options/build.ts';
import type { ExportOrigOptions } from '../options/orig.ts';
import type { TagOptions } from '../options/tag.ts';

/** All paths are absolute. A dry run has no files. */
export interface BuildpackageResult extends PackageEvent {
  /** Nothing if a bare tree was exported. */
  readonly commit: string | undefined;
  readonly tag: string | undefined;
  /** Nothing if the builder wrote none. */
  readonly changesFile: string | undefined;
  /** If the export was kept. */
  readonly exportDirectory: string | undefined;
  /** What the build made, and the origs. Sorted. */
  readonly files: readonly string[];
}

export interface ExportedOrig {
  /** Absolute. It may be a link, and a dry run leaves it unwritten. */
  readonly path: string;
  readonly component: string | undefined;
  /** An existing file, the pristine-tar branch, or `git archive` of the upstream tree. */
  readonly from: 'file' | 'pristine-tar' | 'tree';
  /** Whether the pristine-tar branch had a tarball of this name, and whether this one is known to have its bytes. */
  readonly isStored: boolean;
  readonly matchesStored: boolean;
}

export interface ExportOrigResult extends PackageEvent {
  readonly upstreamVersion: string;
  /** The main tarball first. None for a native package. */
  readonly origs: readonly ExportedOrig[];
}

export type TagResult = TagEvent;

type WithDryRun<Options> = Options & { readonly 'dry-run': boolean };

declare module '@gbp-ts/core' {
  interface Commands {
    buildpackage: { options: OptionValues<typeof buildOptions>; result: BuildpackageResult };
    'export-orig': { options: WithDryRun<ExportOrigOptions>; result: ExportOrigResult };
    tag: { options: WithDryRun<TagOptions>; result: TagResult };
  }
}
