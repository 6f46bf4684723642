import type { Releaser } from '@gbp-ts/plugin-release/api';
import type { RevisionId } from '../ivy/repository.ts';
import type { Finder, Resolution } from '../ivy/resolve.ts';
import type { PlannedModule, PlanRequest } from '../plan/types.ts';
import type { Site } from '../site.ts';
import type { Sources } from '../sources.ts';
import type { BuildRecord } from '../store/build-record.ts';

export interface BuildRequest extends PlanRequest {
  readonly module: string;
  readonly jobs: number;
}

/** What a run will do, known before it changes anything. */
export interface Work extends Site {
  readonly request: BuildRequest;
  readonly root: PlannedModule;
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

/** One module's way from its sources to the repository. The steps fill in what is optional. */
export interface ModuleJob {
  readonly run: Run;
  readonly module: PlannedModule;
  readonly id: RevisionId;
  /** Nothing for an integration. */
  readonly number: number | undefined;
  readonly folders: Readonly<Record<'tree' | 'scripts' | 'staging', string>>;
  /** Where a command's output waits, so that modules built side by side do not mix theirs. */
  readonly logFile: string | undefined;
  /** Resolves on the first call, when the dependencies have been published. */
  readonly resolution: () => Resolution;
  /** The files that might be taken for results, though the build did not write them. */
  before?: ReadonlyMap<string, bigint>;
  record?: BuildRecord;
}
