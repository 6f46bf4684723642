import { existsSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { checkAll } from '@gbp-ts/core';
import { applyUmask } from '../build/environment.ts';
import { homesOf } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { runSteps } from '../runner/run.ts';
import type { Progress, Step } from '../runner/types.ts';
import { noteUnpushedTag, push } from '../steps/push.ts';
import { Job, type Plan, type State } from './job.ts';
import { stepsOf } from './steps.ts';
import {
  isSameRelease,
  progressFileIn,
  readUnfinished,
  removeUnfinished,
  requireReplaceable,
  resumeCommand,
  startOverCommand,
  warnOfLostMail,
  workIn,
} from './unfinished.ts';

function missingFolders(path: string): string[] {
  return existsSync(path) ? [] : [path, ...missingFolders(dirname(path))];
}

/** Runs `work` as the package's only release, under its umask. A refusal leaves no empty folders behind. */
export async function exclusively(
  project: Project,
  home: string,
  mode: Plan['mode'],
  work: () => Promise<void>,
): Promise<void> {
  applyUmask(project.settings, mode);
  const made = missingFolders(home);
  const homes = homesOf(project).filter((other) => other === home || existsSync(other));
  const locked = ([first, ...rest]: readonly string[]): Promise<void> =>
    first ? project.context.effects.withLock(first, () => locked(rest)) : work();
  try {
    await locked(homes);
  } finally {
    for (const folder of made) if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  }
}

function startOf({ context, choices }: Project, plan: Plan): Progress<State> {
  return { state: { plan, cwd: context.cwd, choices, artifacts: [] }, done: [] };
}

/** Runs a pipeline that publishes nothing, and so has nothing to resume. */
export async function runOnce(project: Project, home: string, plan: Plan): Promise<Job> {
  applyUmask(project.settings, plan.mode);
  const progress = startOf(project, plan);
  const job = new Job(project, progress.state, home, project.context.effects.temporaryDirectory());
  await runSteps(project.context, { steps: await stepsOf(job), job, progress, isTimed: true });
  return job;
}

/** Makes a release's checks, and nothing else. */
export async function checkOnly(project: Project, home: string, plan: Plan): Promise<void> {
  const job = new Job(project, startOf(project, plan).state, home, project.context.effects.temporaryDirectory());
  await checkAll((await stepsOf(job)).map((step) => (): unknown => step.check?.(job)));
}

/** The steps that count as done, and must run all the same. */
function stepsToRepeat(
  { choices, state }: Job,
  steps: readonly Step<Job>[],
  { current, waiting = {}, done }: Progress<State>,
): Step<Job>[] {
  const names = steps.map(({ name }) => name);
  // A new attempt at the build has a new export, which lacks what plugins' steps did to the old one.
  const isRebuild = current?.name === 'build' || ('build' in waiting && !done.includes('build'));
  const preparing = isRebuild ? steps.slice(names.indexOf('export'), names.indexOf('build')) : [];
  const pushing = choices.push && !state.isPushed ? steps.filter((step) => step.run === push.run) : [];
  return [...(preparing.length > 1 ? preparing.filter(({ atMostOnce }) => !atMostOnce) : []), ...pushing];
}

function adviceAt(step: string, { project, plan, version, context }: Job): string {
  const resume = resumeCommand(project);
  if (step === 'test-build') return `Nothing is tagged yet. Mend the cause, commit any fix, and run the same command`;
  if (step !== 'build' || !plan.tag || context.signal.aborted) return `To go on from there: ${resume}`;
  return `It builds what is tagged as '${plan.tag.name}', so a new commit does not reach it.
  If the sources are at fault, commit the fix and move the tag: ${startOverCommand(project, version)}
  If this machine is, mend it and go on: ${resume}`;
}

/** Takes a release from where it is to its end. */
export async function finish(project: Project, home: string, progress: Progress<State>): Promise<Job> {
  const { context } = project;
  const file = progressFileIn(home);
  progress.state.choices = project.choices;
  const job = new Job(project, progress.state, home, workIn(home));
  const steps = await stepsOf(job);
  for (const { name } of stepsToRepeat(job, steps, progress))
    if (progress.done.includes(name)) progress.done.splice(progress.done.indexOf(name), 1);
  try {
    await runSteps(context, { steps, job, progress, file, isTimed: true });
  } catch (error) {
    const step = progress.current?.name;
    if (step) context.log.warn(`The release stopped at '${step}'. ${adviceAt(step, job)}`);
    throw error;
  }
  await removeUnfinished(context, home);
  await noteUnpushedTag(job);
  return job;
}

/**
 * Continues the unfinished release if it is this one, and otherwise starts anew.
 * @param settle Completes the plan of a release that starts anew, and may refuse it.
 */
export async function startOrContinue(
  project: Project,
  home: string,
  plan: Plan,
  settle: () => Promise<Plan> | Plan,
): Promise<Job> {
  const { log } = project.context;
  const unfinished = readUnfinished(home);
  if (unfinished && isSameRelease(unfinished.state.plan, plan)) {
    log.info(`Resuming the release of ${project.name} ${plan.version}`);
    return finish(project, home, unfinished);
  }
  if (unfinished) requireReplaceable(project, unfinished, plan);
  const settled = await settle();
  if (unfinished) log.info(`Dropping the unfinished release of ${project.name} ${unfinished.state.plan.version}`);
  if (unfinished) warnOfLostMail(project, unfinished);
  await removeUnfinished(project.context, home);
  return finish(project, home, startOf(project, settled));
}
