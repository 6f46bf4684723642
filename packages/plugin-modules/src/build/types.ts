import type { Environment } from '@gbp-ts/core';
import type { Releaser } from '@gbp-ts/plugin-release/api';
import type { Resolution } from '../ivy/merge.ts';
import type { Finder, RevisionId } from '../ivy/types.ts';
import type { PlannedModule, PlanRequest } from '../plan/types.ts';
import type { Results } from '../report/results.ts';
import type { Site } from '../site.ts';
import type { Sources } from '../sources.ts';
import type { BuildRecord, DebianFacts } from '../store/build-record.ts';

export interface BuildRequest extends PlanRequest {
  /** Nothing for all the site's modules. */
  readonly module: string | undefined;
  readonly jobs: number;
}

/** What a run will do, known before it changes anything. */
export interface Work extends Site {
  readonly request: BuildRequest;
  /** The module that was asked for, if one was. */
  readonly root: PlannedModule | undefined;
  /** The modules to build, each after those that it needs. */
  readonly builds: readonly PlannedModule[];
  /** Of all planned modules, built or not, so that a resumed run has the same. */
  readonly scripts: ReadonlyMap<PlannedModule, Sources>;
}

/** One release or integration, with all its modules. */
export interface Run extends Work {
  readonly stamp: string;
  readonly builder: Releaser;
  /** It knows the modules that this run has published so far. */
  readonly find: Finder;
}

/** What a build leaves for the repository. */
export interface Products {
  /** The artifacts' paths, by their names in the repository. */
  readonly files: ReadonlyMap<string, string>;
  /** The `ivy.xml` to deliver. */
  readonly ivyFile: Buffer;
  /** Files of the sources that spare a later plan the export. */
  readonly saved: ReadonlyMap<string, Buffer>;
  readonly expanded?: string | undefined;
  readonly debian?: DebianFacts;
}

/** The parts of one module's build that depend on its kind. */
export interface Recipe {
  /** Further variables for its commands. */
  environment(job: ModuleJob): Environment;
  describeExport(job: ModuleJob): string;
  /** Lays out the sources and the dependencies. */
  export(job: ModuleJob): Promise<void>;
  describeBuild(job: ModuleJob): string;
  build(job: ModuleJob, env: Environment): Promise<void>;
  products(job: ModuleJob): Products;
}

/** One module's way from its sources to the repository. The steps fill in what is optional. */
export interface ModuleJob {
  readonly run: Run;
  readonly module: PlannedModule;
  readonly recipe: Recipe;
  readonly id: RevisionId;
  /** Nothing for an integration. */
  readonly number: number | undefined;
  /** `tree` is the module's folder within the exported `sources`. */
  readonly folders: Readonly<Record<'sources' | 'tree' | 'scripts' | 'staging', string>>;
  /** Where a command's output waits, so that modules built side by side do not mix theirs. */
  readonly logFile: string | undefined;
  /** Resolves on the first call, when the dependencies have been published. */
  readonly resolution: () => Promise<Resolution>;
  /** The files that might be taken for results, though the build did not write them. */
  before?: ReadonlyMap<string, bigint>;
  results?: Results;
  record?: BuildRecord;
}
