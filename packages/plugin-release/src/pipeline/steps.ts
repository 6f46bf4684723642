import { destinationsOf } from '../destinations/open.ts';
import { arrangeSteps } from '../runner/arrange.ts';
import { checkStep } from '../runner/run.ts';
import type { Step } from '../runner/types.ts';
import { announce } from '../steps/announce.ts';
import { archive } from '../steps/archive.ts';
import { build, exportSources, testBuild } from '../steps/build.ts';
import { bundle } from '../steps/bundle.ts';
import { deliveryTo } from '../steps/deliver.ts';
import { linkLatest } from '../steps/link-latest.ts';
import { publish } from '../steps/publish.ts';
import { push } from '../steps/push.ts';
import { record } from '../steps/record.ts';
import { checksum, sign } from '../steps/seal.ts';
import { tag } from '../steps/tag.ts';
import type { Job } from './job.ts';

const check = checkStep<Job>();

function pipelinesWith(pushing: Step<Job>, deliveries: readonly Step<Job>[]): Record<Job['mode'], Step<Job>[]> {
  const publishing = [publish, linkLatest, archive, ...deliveries, record, announce];
  return {
    create: [check, testBuild, tag, exportSources, build, bundle, checksum, sign, pushing, ...publishing],
    test: [check, testBuild],
    dist: [check, exportSources, build, bundle],
    publish: [check, bundle, checksum, sign, ...publishing],
  };
}

/** The steps of this kind of release, with those that plugins add. */
export async function stepsOf(job: Job): Promise<Step<Job>[]> {
  const { context, mode, project } = job;
  const added = await context.contributions('release:steps');
  // Plugins were free to use this name before we had such a step.
  const pushing = added.some(({ name }) => name === push.name) ? { ...push, name: 'builtin-push' } : push;
  const destinations = mode === 'create' || mode === 'publish' ? await destinationsOf(project) : [];
  const pipelines = pipelinesWith(pushing, destinations.map(deliveryTo));
  const names = pipelines[mode].map(({ name }) => name);
  return arrangeSteps<Job>(pipelines.create, added, names);
}
