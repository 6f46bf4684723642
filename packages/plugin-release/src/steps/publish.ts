import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkAll } from '@gbp-ts/core';
import { companionEndings } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import { isCompanion, isGuarded, type Artifact } from '../published/artifact.ts';
import { compareWithPublished, fileDiffers, mayReplace, placeCopy, requireWritable } from '../published/files.ts';
import { recordFileIn } from '../published/records.ts';
import { publishTree, treeIn } from '../published/tree.ts';
import type { Step } from '../runner/types.ts';

function refuseDifferent(job: Job, artifacts: readonly Artifact[]): Promise<void> {
  const guarded = mayReplace(job) ? [] : artifacts.filter(isGuarded);
  const check = async (artifact: Artifact, folder: string): Promise<void> => {
    if ((await compareWithPublished(artifact, folder)) === 'different') throw fileDiffers(join(folder, artifact.name));
  };
  return checkAll(
    job.destinations.flatMap((folder) => guarded.map((artifact) => check.bind(undefined, artifact, folder))),
  );
}

async function backUp({ context, home, label, plan }: Job, path: string): Promise<void> {
  if (!plan.isSnapshot && existsSync(path))
    await placeCopy(context.effects, path, join(home, `,${label}`, basename(path)));
}

/** Keeps a file that is about to be replaced, and takes away the sums and signatures that would not fit the new one. */
async function retire(job: Job, folder: string, name: string): Promise<void> {
  const { effects } = job.context;
  for (const ending of ['', ...companionEndings]) {
    const path = join(folder, name + ending);
    await backUp(job, path);
    if (ending) await effects.remove(path);
  }
}

async function publishFiles(job: Job, folder: string): Promise<void> {
  const { effects, log } = job.context;
  const [companions, files] = [job.artifacts.filter(isCompanion), job.artifacts.filter((one) => !isCompanion(one))];
  const pending: Artifact[] = [];
  for (const artifact of files) {
    const state = await compareWithPublished(artifact, folder);
    if (state === 'different' && artifact.kind !== 'script') await retire(job, folder, artifact.name);
    if (state === 'same') log.info(`${join(folder, artifact.name)} is already there`);
    else pending.push(artifact);
  }
  // Whoever sees a new file finds its sum and signature.
  for (const artifact of companions)
    if ((await compareWithPublished(artifact, folder)) !== 'same') pending.unshift(artifact);
  for (const { name, path } of pending) await placeCopy(effects, path, join(folder, name));
}

export const publish: Step<Job> = {
  name: 'publish',
  describe({ folder, plan, destinations }) {
    const tree = folder ? [treeIn(folder.path, plan)] : [];
    if (destinations.length === 0) return undefined;
    return `publish in ${[...tree, ...destinations].join(' and ')}${plan.overrides ? ', over the earlier release' : ''}`;
  },
  async check(job) {
    await checkAll(job.destinations.map((folder) => (): void => requireWritable(folder)));
    await refuseDifferent(job, job.knownArtifacts);
  },
  async run(job) {
    await refuseDifferent(job, job.artifacts);
    // Here the record is still the old one, however often this step is tried.
    if (job.plan.overrides) await backUp(job, recordFileIn(job.home, job.label));
    for (const folder of job.destinations) await publishFiles(job, folder);
    if (job.folder) await publishTree(job, job.folder.path);
  },
};
