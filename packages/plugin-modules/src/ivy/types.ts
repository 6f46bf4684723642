export interface ModuleId {
  readonly organisation: string;
  readonly name: string;
}

export type RevisionId = ModuleId & { readonly revision: string };

export interface Configuration {
  readonly name: string;
  readonly extends: readonly string[];
  readonly isPublic: boolean;
  readonly transitive: boolean;
  /** All that its element says, for groups such as `*[platform=linux]`. */
  readonly attributes?: Readonly<Record<string, string>>;
}

export interface Artifact {
  readonly name: string;
  readonly type: string;
  readonly ext: string;
  readonly classifier?: string | undefined;
  /** Its attributes from other namespaces, without their prefixes. Patterns may use them. */
  readonly extra?: Readonly<Record<string, string>>;
  /** Where it can be downloaded, if no repository has it. */
  readonly url?: string | undefined;
  /** Its name in our repository and in `lib/`, if that is not the usual one. */
  readonly file?: string;
  /** It is taken if it is there, as a Maven module's sources are. */
  readonly isOptional?: boolean;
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

export interface ConflictRule extends Rule {
  readonly manager: string;
  /** With these, the only revisions that are allowed. */
  readonly revisions: readonly string[] | undefined;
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
  readonly conflicts: readonly ConflictRule[];
  /** As `20070604134307`. */
  readonly publication?: string | undefined;
  /** Only in a module's source: where its build wants the dependencies' files, if not in the usual `lib/`. */
  readonly retrievePattern?: string | undefined;
  /** For a module of another repository than ours: brings an artifact to this machine. */
  readonly locate?: (artifact: Artifact) => Promise<{ path: string; isVerified: boolean } | undefined>;
}

/** A module that has no `ivy.xml` is known by the artifacts that a dependency names, or else by its jar. */
export interface Sought extends ModuleId {
  readonly artifacts?: readonly Artifact[];
}

/** The revision that a constraint stands for. */
export type Finder = (module: Sought, constraint: string) => Promise<Descriptor | undefined>;

/** A module's exported sources. */
export interface SourceTree {
  /** Where they came from, for messages. */
  readonly location: string;
  /** The module's folder within them, or `.`. */
  readonly folder: string;
  /** Nothing for a path that is not a file within them. */
  read(path: string): Buffer | undefined;
}
