import type { GbpError } from '@gbp-ts/core';
import type { Revision, Settings, Source } from '@gbp-ts/plugin-release/api';
import type { Descriptor } from '../ivy/types.ts';
import type { BuildRecord, DebianFacts, Status } from '../store/build-record.ts';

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
  /** Whether a module that fails holds up only those that need it. */
  readonly keepGoing?: boolean;
}

/** The `ivy.xml` of a module's sources. */
export interface IvyFile {
  readonly written: Buffer;
  /** With all that it takes from other files, if there is any such thing. */
  readonly expanded?: Buffer;
}

interface AnyDeclaration {
  /** What differs from an earlier build, though the commit and the dependencies are the same. */
  changeSince(last: BuildRecord): string | undefined;
}

export interface IvyDeclaration extends AnyDeclaration {
  readonly kind: 'ivy';
  readonly ivyFile: IvyFile;
  /** A parent can change while the module's own commit stays, so a build's record keeps this digest of the result. */
  readonly digest: string | undefined;
}

export interface DebianDeclaration extends AnyDeclaration {
  readonly kind: 'debian';
  readonly control: Buffer;
  readonly facts: Omit<DebianFacts, 'version'>;
  readonly profiles: readonly string[];
  readonly tagFormat: string | undefined;
}

/** A module as its sources are now. */
export interface DeclaredModule {
  readonly settings: Settings;
  readonly source: Source;
  readonly head: Revision;
  /** Nothing for the main line. */
  readonly branch: string | undefined;
  /** Its name and what it needs, in Ivy's terms whatever its kind. */
  readonly descriptor: Descriptor;
  readonly declaration: IvyDeclaration | DebianDeclaration;
}

/** All that the planner knows about a kind of module. */
export interface ModuleReader {
  /**
   * Nothing if the sources are of another kind.
   * @param needsBranch Whether it is an error if they lack the branch that was asked for.
   */
  read(name: string, needsBranch: boolean): Promise<DeclaredModule | undefined>;
}

export const concurrentReads = 8;

export interface SourceModule extends DeclaredModule {
  /** The build with which it is compared. */
  readonly last: BuildRecord | undefined;
}

export interface PlannedModule extends SourceModule {
  /** The modules that must be settled before it. */
  readonly needs: readonly PlannedModule[];
  /** How it differs from its last build; nothing if it does not. */
  readonly change: string | undefined;
  /** Why it cannot be built. Only a request to keep going gets that far. */
  readonly problem: GbpError | undefined;
}
