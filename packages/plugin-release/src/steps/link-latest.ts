import { join } from 'node:path';
import { GbpError, lstatIfPresent } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import { unversionedNames } from '../published/artifact.ts';
import { linkNames, linkTarget } from '../published/tree.ts';
import type { Step } from '../runner/types.ts';

/** Each link's path, with its target. Before the step `bundle`, only those that are known by then. */
function linksOf(job: Job): Map<string, string> {
  const { folder, copy, plan, version } = job;
  const links = new Map<string, string>();
  if (folder && plan.isSnapshot && job.choices.latest !== false)
    links.set(join(folder.path, linkNames.snapshot), version);
  if (!job.isLatest) return links;
  if (folder) links.set(join(folder.path, linkNames.release), version);
  for (const [link, name] of copy ? unversionedNames(job.knownArtifacts, version) : [])
    links.set(join(copy ?? '', link), name);
  return links;
}

function requireOnlyLinks(job: Job): void {
  const taken = [...linksOf(job).keys()].find((path) => lstatIfPresent(path)?.isSymbolicLink() === false);
  if (!taken) return;
  throw new GbpError(
    'link-in-the-way',
    `${taken} should be a link to the latest release, but is a file or folder`,
    'Move it away, or pass --no-latest.',
  );
}

export const linkLatest: Step<Job> = {
  name: 'link-latest',
  describe(job) {
    const links = [...linksOf(job)].map(([path, target]) => `${path} to ${target}`);
    if (links.length > 0) return `link ${links.join(', ')}`;
    return job.copy && job.isLatest && job.mode === 'create' ? `link unversioned names in ${job.copy}` : undefined;
  },
  check: requireOnlyLinks,
  async run(job) {
    const { effects } = job.context;
    const links = linksOf(job);
    requireOnlyLinks(job);
    for (const [path, target] of links) {
      if (linkTarget(path) !== target) await effects.symlink(target, path);
      // An older release's signature would not fit.
      if (!links.has(`${path}.asc`) && linkTarget(`${path}.asc`)) await effects.remove(`${path}.asc`);
    }
  },
};
