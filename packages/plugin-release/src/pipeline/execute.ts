import { existsSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { applyUmask } from '../build/environment.ts';
import { homesOf } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { runSteps } from '../runner/run.ts';
import type { Progress } from '../runner/types.ts';
import { Job, type Plan, type State } from './job.ts';
import { stepsOf } from './steps.ts';
import {
  isSameRelease,
  progressFileIn,
  readUnfinished,
  requireReplaceable,
  resumeCommand,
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
  await runSteps(project.context, { steps: await stepsOf(job), job, progress });
  return job;
}

/** Takes a release from where it is to its end. */
export async function finish(project: Project, home: string, progress: Progress<State>): Promise<Job> {
  const { effects, log } = project.context;
  const file = progressFileIn(home);
  progress.state.choices = project.choices;
  const job = new Job(project, progress.state, home, workIn(home));
  try {
    await runSteps(project.context, { steps: await stepsOf(job), job, progress, file });
  } catch (error) {
    const step = progress.current?.name;
    if (step) log.warn(`The release stopped at '${step}'. To go on from there: ${resumeCommand(project)}`);
    throw error;
  }
  await effects.remove(job.work);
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
  const { effects, log } = project.context;
  const unfinished = readUnfinished(home);
  if (unfinished && isSameRelease(unfinished.state.plan, plan)) {
    log.info(`Resuming the release of ${project.name} ${plan.version}`);
    return finish(project, home, unfinished);
  }
  if (unfinished) requireReplaceable(project, unfinished, plan);
  const settled = await settle();
  if (unfinished) log.info(`Dropping the unfinished release of ${project.name} ${unfinished.state.plan.version}`);
  if (unfinished) warnOfLostMail(project, unfinished);
  await effects.remove(workIn(home));
  return finish(project, home, startOf(project, settled));
}
