import { join } from 'node:path';
import { checkAll } from '@gbp-ts/core';
import { findReleaser, readProgress, runSteps, type Progress, type Step } from '@gbp-ts/plugin-release/api';
import { idOf } from '../ivy/names.ts';
import { resolve } from '../ivy/resolve.ts';
import type { Descriptor } from '../ivy/types.ts';
import { currentFinder } from '../plan/finder.ts';
import { moduleSettings } from '../plan/load.ts';
import { makePlan, type Plan } from '../plan/plan.ts';
import { revisionOf } from '../plan/stamp.ts';
import type { PlannedModule } from '../plan/types.ts';
import type { Site } from '../site.ts';
import { dependencyFiles, publishedPath } from '../store/retrieve.ts';
import { announce } from './announce.ts';
import { buildModule, withModuleFolders } from './module.ts';
import { preconditions } from './preconditions.ts';
import { startOrResume, wasFinished, type RunState } from './resume.ts';
import { schedule } from './schedule.ts';
import { findScripts, tagScripts } from './scripts.ts';
import type { BuildRequest, Run, Work } from './types.ts';

interface Outcome {
  readonly organisation: string;
  readonly module: string;
  readonly revision: string | undefined;
  readonly built: boolean;
  readonly change: string | undefined;
}

/** Finds conflicts and missing modules or files before anything is tagged. */
function checkDependencies({ root, builds, store }: Work, plan: Plan): void {
  const coming = new Set(builds.map(({ descriptor }) => idOf(descriptor)));
  for (const { descriptor, artifacts } of dependencyFiles(resolve(root.descriptor, plan.find))) {
    if (!coming.has(idOf(descriptor))) for (const artifact of artifacts) publishedPath(store, descriptor, artifact);
  }
}

function buildAll(settled: Map<string, Descriptor>): Step<Run> {
  return {
    name: 'modules',
    // Its own steps say what a dry run would do, and a resumed run has planned afresh what is left.
    readOnly: true,
    describe: () => 'build the modules',
    run: (run) =>
      schedule(run.builds, run.request.jobs, async (module) => {
        const published = await buildModule(run, module);
        if (published) settled.set(idOf(published), published);
      }),
  };
}

const begin: Step<Run> = {
  name: 'begin',
  describe: ({ request, builds, stamp }) =>
    `publish ${revisionOf(stamp, request.status)} of ${builds.map(({ descriptor }) => descriptor.name).join(', ')}`,
  // The runner saves the stamp around this step, which is all that a later run needs to resume.
  run: () => undefined,
};

/** Returns the new revision. */
async function carryOut(work: Work, plan: Plan, saved: Progress<RunState> | undefined, file: string): Promise<string> {
  const { context, store, request, root } = work;
  await checkAll([(): void => checkDependencies(work, plan), ...preconditions(work)]);
  const settled = new Map<string, Descriptor>();
  for (const { change, last } of plan.modules.slice(0, -1)) {
    if (change !== undefined || !last) continue;
    context.log.info(`${last.name} is unchanged since ${last.revision}`);
    settled.set(idOf(last), store.descriptor(last));
  }
  if (request.update) context.log.info(`Keeping the dependencies of ${root.last?.revision ?? ''}`);
  const progress = await startOrResume(work, saved);
  const job: Run = {
    ...work,
    stamp: progress.state.stamp,
    builder: await findReleaser(context),
    find: request.update ? plan.find : currentFinder(work, request, settled),
  };
  await runSteps(context, { steps: [begin, announce, tagScripts, buildAll(settled)], job, progress, file });
  return revisionOf(job.stamp, request.status);
}

async function planAndBuild(site: Site, request: BuildRequest, file: string): Promise<Outcome[]> {
  const plan = await makePlan(site, request.module, request);
  const root = plan.modules.at(-1) as PlannedModule;
  const saved = readProgress<RunState>(file);
  const isForced = !request.ifChanged && !(saved && wasFinished(saved, request, root.last?.revision));
  const isBuilt = (module: PlannedModule): boolean => module.change !== undefined || (module === root && isForced);
  const builds = plan.modules.filter(isBuilt);
  let revision: string | undefined;
  if (builds.length > 0) {
    const scripts = await findScripts(site, plan.modules, root, request.branch);
    revision = await carryOut({ ...site, request, root, builds, scripts }, plan, saved, file);
  } else {
    site.context.log.info(`${request.module} is unchanged since ${root.last?.revision ?? ''}`);
    // This clears up after a run that was killed at its very end.
    if (saved) await withModuleFolders(site, root.descriptor, () => undefined);
  }
  await site.context.effects.remove(file);
  return plan.modules.map((module) => ({
    organisation: module.descriptor.organisation,
    module: module.descriptor.name,
    revision: isBuilt(module) ? revision : module.last?.revision,
    built: isBuilt(module),
    change: module.change,
  }));
}

/** Releases or integrates a module, after those of its dependencies that changed. */
export function buildModules(site: Site, request: BuildRequest): Promise<Outcome[]> {
  moduleSettings(site, request.module);
  const directory = site.store.statePath('runs', `${encodeURIComponent(request.module)}-${request.status}`);
  return site.context.effects.withLock(directory, () => planAndBuild(site, request, join(directory, 'progress.json')));
}
