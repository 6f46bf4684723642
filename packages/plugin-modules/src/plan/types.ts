import type { Revision, Settings, Source } from '@gbp-ts/plugin-release/api';
import type { Descriptor } from '../ivy/types.ts';
import type { BuildRecord, Status } from '../store/build-record.ts';

export interface PlanRequest {
  readonly status: Status;
  /** The release's name. */
  readonly name?: string | undefined;
  readonly branch?: string | undefined;
  /** Whether changed dependencies are built too. */
  readonly recursive: boolean;
  readonly update?: boolean;
  /** Whether the module that was asked for is left alone if it has not changed. */
  readonly ifChanged?: boolean;
}

/** The `ivy.xml` of a module's sources. */
export interface IvyFile {
  readonly written: Buffer;
  /** With all that it takes from other files, if there is any such thing. */
  readonly expanded?: Buffer;
}

/** A module of `release.conf` as its sources are now. */
export interface SourceModule {
  readonly settings: Settings;
  readonly source: Source;
  readonly head: Revision;
  /** Nothing for the main line. */
  readonly branch: string | undefined;
  readonly ivyFile: IvyFile;
  readonly descriptor: Descriptor;
  /** The build with which it is compared. */
  readonly last: BuildRecord | undefined;
}

export interface PlannedModule extends SourceModule {
  /** The modules that must be settled before it. */
  readonly needs: readonly PlannedModule[];
  /** How it differs from its last build; nothing if it does not. */
  readonly change: string | undefined;
}
