import { join } from 'node:path';
import { checkAll, GbpError } from '@gbp-ts/core';
import { findReleaser, readProgress, runSteps, type Progress, type Step } from '@gbp-ts/plugin-release/api';
import { publishToApt } from '../debian/apt.ts';
import { idOf } from '../ivy/names.ts';
import { noModules } from '../ivy/problems.ts';
import type { Descriptor } from '../ivy/types.ts';
import { currentFinder } from '../plan/finder.ts';
import { moduleSettings } from '../plan/load.ts';
import { makePlan, type Plan } from '../plan/plan.ts';
import { revisionOf } from '../plan/stamp.ts';
import type { PlannedModule } from '../plan/types.ts';
import type { Site } from '../site.ts';
import { announce } from './announce.ts';
import { buildModule, withModuleFolders } from './module.ts';
import { outcomesOf, type Attempts, type Outcome } from './outcomes.ts';
import { preconditions } from './preconditions.ts';
import { startOrResume, wasFinished, type RunState } from './resume.ts';
import { schedule } from './schedule.ts';
import { findScripts, tagScripts } from './scripts.ts';
import type { BuildRequest, Run, Work } from './types.ts';

const logFailure = ({ context }: Site, { message, remedy, code }: GbpError): void =>
  context.log.error(`${message}\n  ${remedy} [${code}]`);

function buildAll(settled: Map<string, Descriptor>, attempts: Attempts): Step<Run> {
  async function attempt(run: Run, module: PlannedModule): Promise<boolean> {
    try {
      if (module.problem) throw module.problem;
      const published = await buildModule(run, module);
      if (published) settled.set(idOf(published), published);
      attempts.set(module, {
        revision: revisionOf(run.stamp, run.request.status),
        record: published && run.store.record(published),
      });
      return true;
    } catch (error) {
      if (!run.request.keepGoing || !(error instanceof GbpError) || run.context.signal.aborted) throw error;
      logFailure(run, error);
      attempts.set(module, error);
      return false;
    }
  }
  return {
    name: 'modules',
    // Its own steps say what a dry run would do, and a resumed run has planned afresh what is left.
    readOnly: true,
    describe: () => 'build the modules',
    run: (run) => schedule(run.builds, run.request.jobs, (module) => attempt(run, module)),
  };
}

const begin: Step<Run> = {
  name: 'begin',
  describe: ({ request, builds, stamp }) =>
    `publish ${revisionOf(stamp, request.status)} of ${builds.map(({ descriptor }) => descriptor.name).join(', ')}`,
  // The runner saves the stamp around this step, which is all that a later run needs to resume.
  run: () => undefined,
};

async function carryOut(
  work: Work,
  plan: Plan,
  saved: Progress<RunState> | undefined,
  file: string,
): Promise<Attempts> {
  const { context, store, request, root } = work;
  await checkAll(preconditions(work, plan));
  const settled = new Map<string, Descriptor>();
  for (const { change, last } of plan.modules.filter((module) => module !== root)) {
    if (change !== undefined || !last) continue;
    context.log[root ? 'info' : 'debug'](`${last.name} is unchanged since ${last.revision}`);
    settled.set(idOf(last), store.descriptor(last));
  }
  if (request.update) context.log.info(`Keeping the dependencies of ${root?.last?.revision ?? ''}`);
  const progress = await startOrResume(work, saved);
  const job: Run = {
    ...work,
    stamp: progress.state.stamp,
    builder: await findReleaser(context),
    find: request.update ? plan.find : currentFinder(work, request, settled),
  };
  const attempts: Attempts = new Map();
  await runSteps(context, { steps: [begin, announce, tagScripts, buildAll(settled, attempts)], job, progress, file });
  return attempts;
}

async function planAndBuild(site: Site, request: BuildRequest, file: string): Promise<Outcome[]> {
  const plan = await makePlan(site, request.module, request);
  const top = plan.modules.at(-1);
  if (!top && plan.unreadable.size === 0) throw noModules();
  for (const problem of plan.unreadable.values()) logFailure(site, problem);
  const root = request.module === undefined ? undefined : top;
  const saved = readProgress<RunState>(file);
  const isForced = !request.ifChanged && !(saved && wasFinished(saved, request, root?.last?.revision));
  const builds = plan.modules.filter((module) => module.change !== undefined || (module === root && isForced));
  let attempts: Attempts = new Map();
  if (builds.length > 0) {
    const scripts = await findScripts(site, plan.modules, root, request.branch);
    attempts = await carryOut({ ...site, request, root, builds, scripts }, plan, saved, file);
  } else {
    site.context.log.info(
      root ? `${root.descriptor.name} is unchanged since ${root.last?.revision ?? ''}` : 'No module has changed',
    );
    // This clears up after a run that was killed at its very end.
    if (saved && top) await withModuleFolders(site, top.descriptor, () => undefined);
  }
  const outcomes = outcomesOf(plan, builds, attempts);
  await publishToApt(site, request, plan.modules, outcomes);
  if (outcomes.every(({ problem }) => problem === undefined)) await site.context.effects.remove(file);
  return outcomes;
}

/** Releases or integrates a module, after those of its dependencies that changed. Without one, all that changed. */
export function buildModules(site: Site, request: BuildRequest): Promise<Outcome[]> {
  const name = request.module === undefined ? '@all' : encodeURIComponent(moduleSettings(site, request.module).name);
  const directory = site.store.statePath('runs', `${name}-${request.status}`);
  return site.context.effects.withLock(directory, () => planAndBuild(site, request, join(directory, 'progress.json')));
}
