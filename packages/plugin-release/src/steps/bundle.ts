import { copyFileSync, existsSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, isDirectory, namesIn, sha256File } from '@gbp-ts/core';
import { filesIn, holdsRelease } from '../build/outputs.ts';
import { packTree } from '../build/pack.ts';
import type { Artifact } from '../contributions.ts';
import { companionEndings, isBundleName, namesVersion, packageEnding } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import { preparedFiles } from '../plan/prepared.ts';
import { placeCopy } from '../published/files.ts';
import { linkTarget } from '../published/tree.ts';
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

const companionEnding = (name: string): string => companionEndings.find((ending) => name.endsWith(ending)) ?? '';

/** Whether a file keeps its name from release to release, as install.sh does, or foo.jar beside foo-1.0.tar.gz. */
function isRecurring({ version }: Job, name: string, all: readonly string[]): boolean {
  const file = name.slice(0, name.length - companionEnding(name).length);
  if (!version || namesVersion(file, version)) return false;
  return !isBundleName(file) || (packageEnding.test(file) && all.some((other) => namesVersion(other, version)));
}

/** A recurring name belongs to the latest release, so any other release adds its version. */
function artifactOf(job: Job, built: string, all: readonly string[]): Artifact {
  const recurs = isRecurring(job, built, all);
  const name = recurs && !job.isLatest ? built.replace(/\.|$/, (dot) => `-${job.label}${dot}`) : built;
  const ending = companionEnding(name);
  const plain = recurs && job.isLatest ? 'script' : 'bundle';
  const kind = ending ? (/asc|sig/.test(ending) ? 'signature' : 'checksum') : plain;
  return { kind, name, path: join(job.staging, name) };
}

/** What the build made, from the tree. Version 0.1.1 noted only tarballs, and moved a whole `dist/` aside. */
function builtFiles(job: Job): string[] {
  const { built = [], attempt } = job.state;
  if (attempt || built.length > 0) return built;
  const paths = ['../../dist', 'dist'].flatMap((folder) =>
    filesIn(join(job.tree, folder)).map((name) => join(folder, name)),
  );
  return holdsRelease(job, paths) ? paths : [];
}

/** Takes the files out of the tree, each in one move, which a second attempt finds done. */
async function takeFromTree(job: Job, paths: readonly string[]): Promise<Artifact[]> {
  const { effects } = job.context;
  const names = paths.map((path) => basename(path));
  const files = paths
    .map((path) => ({ from: join(job.tree, path), ...artifactOf(job, basename(path), names) }))
    .filter(({ from, name }) => name === basename(from) || !names.includes(name));
  for (const { from, path, kind } of files) {
    // A link would lead nowhere once its file has moved.
    if ((linkTarget(from) || kind === 'script') && !existsSync(path)) await placeCopy(effects, from, path);
  }
  for (const { from, path, kind } of files) {
    // The next release replaces the published one, so the tree keeps its own.
    if (kind === 'script' && !linkTarget(from)) continue;
    if (existsSync(path)) await effects.remove(from);
    else renameSync(from, path);
  }
  const dist = join(job.tree, 'dist');
  if (isDirectory(dist) && namesIn(dist).length === 0) await effects.remove(dist);
  return files.map(({ kind, name, path }) => ({ kind, name, path }));
}

async function collectBundles(job: Job): Promise<Artifact[]> {
  const built = (job.state.built = builtFiles(job));
  if (built.length > 0) return takeFromTree(job, built);
  const top = `${job.project.prefix}-${job.label || (job.state.declared ?? `0+${job.revision.id.slice(0, 12)}`)}`;
  const path = join(job.staging, `${top}.tar.gz`);
  await job.context.effects.remove(path);
  await packTree(job.context, job.tree, top, path);
  return [{ kind: 'bundle', name: basename(path), path }];
}

export const bundle: Step<Job> = {
  name: 'bundle',
  describe({ plan, mode, project, label, state, recipe }) {
    if (plan.prepared) return `take ${plan.prepared.map(({ name }) => name).join(', ')}`;
    if (state.built?.length) return `take ${state.built.map((path) => basename(path)).join(', ')}`;
    if (label && (recipe?.outputs.length === 0 || (state.built && state.attempt)))
      return `pack ${project.prefix}-${label}.tar.gz`;
    if (mode === 'dist' || recipe?.makesTarball) return 'take the tarballs that the build made';
    return `take the build's own bundles, or else pack ${project.prefix}-${label}.tar.gz`;
  },
  async run(job) {
    await job.context.effects.makeDirectory(job.staging);
    if (job.plan.prepared) await stagePrepared(job);
    else for (const artifact of await collectBundles(job)) job.add(artifact);
  },
};
