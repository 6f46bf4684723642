import { copyFileSync, existsSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, sha256File } from '@gbp-ts/core';
import { bundlesIn } from '../build/outputs.ts';
import { packTree } from '../build/pack.ts';
import type { Artifact } from '../contributions.ts';
import type { Job } from '../pipeline/job.ts';
import { preparedFiles } from '../plan/prepared.ts';
import type { Step } from '../runner/types.ts';

/** A copy is signed and published, so a later change to the original cannot come between the two. */
async function stagePrepared(job: Job): Promise<void> {
  const { files } = await preparedFiles(job.project, job.version);
  for (const { kind, name, sha256 } of job.plan.prepared ?? []) {
    const [original, path] = [files.find((file) => file.name === name), join(job.staging, name)];
    await job.context.effects.remove(path);
    if (original) copyFileSync(original.path, path);
    if (!original || (await sha256File(path)) !== sha256)
      throw new GbpError('prepared-file-changed', `${name} has changed since this release began`, 'Publish it again.');
    job.add({ kind, name, path });
  }
}

const bundleAt = (path: string): Artifact => ({ kind: 'bundle', name: basename(path), path });

/** Takes something out of the tree in one move, which a second attempt finds done. */
function takeFromTree(job: Job, name: string, path: string): string {
  if (!existsSync(path)) renameSync(join(job.tree, name), path);
  return path;
}

async function collectBundles(job: Job): Promise<Artifact[]> {
  const { built = [] } = job.state;
  if (built.length > 0)
    return built.map((name) => bundleAt(takeFromTree(job, name, join(job.staging, basename(name)))));
  const dist = join(job.work, 'dist');
  if (existsSync(dist) || bundlesIn(join(job.tree, 'dist')).length > 0)
    return bundlesIn(takeFromTree(job, 'dist', dist)).map((name) => bundleAt(join(dist, name)));
  const top = `${job.project.prefix}-${job.label}`;
  const tarball = join(job.staging, `${top}.tar.gz`);
  await job.context.effects.remove(tarball);
  await packTree(job.context, job.tree, top, tarball);
  return [bundleAt(tarball)];
}

export const bundle: Step<Job> = {
  name: 'bundle',
  describe({ plan, mode, project, label }) {
    if (plan.prepared) return `take ${plan.prepared.map(({ name }) => name).join(', ')}`;
    if (mode === 'dist') return 'take the tarballs that the build made';
    return `take the build's own bundles, or else pack ${project.prefix}-${label}.tar.gz`;
  },
  async run(job) {
    await job.context.effects.makeDirectory(job.staging);
    if (job.plan.prepared) await stagePrepared(job);
    else for (const artifact of await collectBundles(job)) job.add(artifact);
  },
};
