export interface ModuleId {
  readonly organisation: string;
  readonly name: string;
}

export interface Configuration {
  readonly name: string;
  readonly extends: readonly string[];
  readonly isPublic: boolean;
  readonly transitive: boolean;
}

export interface Artifact {
  readonly name: string;
  readonly type: string;
  readonly ext: string;
  readonly configurations: readonly string[];
}

/** One `from->to` of a dependency's `conf`. */
export interface Mapping {
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** An `include`, `exclude` or `override`. A pattern that the file leaves out is `*`. */
export interface Rule {
  readonly patterns: Readonly<Record<'organisation' | 'module' | 'artifact' | 'type' | 'ext', string>>;
  readonly matcher: string;
  readonly configurations: readonly string[];
}

export interface Override extends Rule {
  readonly constraint: string;
}

export interface Dependency extends ModuleId {
  /** The `rev` attribute: a revision, `latest.STATUS`, a prefix with `+`, or a range. */
  readonly constraint: string;
  readonly mappings: readonly Mapping[];
  readonly transitive: boolean;
  readonly force: boolean;
  /** Where there are any, they stand in for the dependency's own publications. */
  readonly artifacts: readonly Artifact[];
  readonly includes: readonly Rule[];
  readonly excludes: readonly Rule[];
}

/** What an `ivy.xml` says. */
export interface Descriptor extends ModuleId {
  /** Empty in a module's source. */
  readonly revision: string;
  readonly status: string;
  readonly configurations: ReadonlyMap<string, Configuration>;
  readonly artifacts: readonly Artifact[];
  readonly dependencies: readonly Dependency[];
  readonly excludes: readonly Rule[];
  readonly overrides: readonly Override[];
}

/** A module's exported sources. */
export interface SourceTree {
  /** Where they came from, for messages. */
  readonly location: string;
  /** Nothing for a path that is not a file within them. */
  read(path: string): Buffer | undefined;
}
