import { arrangeSteps } from '../runner/arrange.ts';
import { checkStep } from '../runner/run.ts';
import type { Step } from '../runner/types.ts';
import { announce } from '../steps/announce.ts';
import { archive } from '../steps/archive.ts';
import { build, exportSources, testBuild } from '../steps/build.ts';
import { bundle } from '../steps/bundle.ts';
import { linkLatest } from '../steps/link-latest.ts';
import { publish } from '../steps/publish.ts';
import { record } from '../steps/record.ts';
import { checksum, sign } from '../steps/seal.ts';
import { tag } from '../steps/tag.ts';
import type { Job } from './job.ts';

const check = checkStep<Job>();
const publishing = [checksum, sign, publish, linkLatest, archive, record, announce];

const pipelines: Readonly<Record<Job['mode'], readonly Step<Job>[]>> = {
  create: [check, testBuild, tag, exportSources, build, bundle, ...publishing],
  test: [check, testBuild],
  dist: [check, exportSources, build, bundle],
  publish: [check, bundle, ...publishing],
};

/** The steps of this kind of release, with those that plugins add. */
export async function stepsOf({ context, mode }: Job): Promise<Step<Job>[]> {
  const names = pipelines[mode].map(({ name }) => name);
  return arrangeSteps<Job>(pipelines.create, await context.contributions('release:steps'), names);
}
