import { join, relative } from 'node:path';
import { sha256File } from '@gbp-ts/core';
import type { Job } from '../pipeline/job.ts';
import {
  deliverySections,
  folderOfHome,
  readReleaseRecord,
  recordFileIn,
  type ReleaseRecord,
} from '../published/records.ts';
import { checkVersionsFile, updateVersionsFile } from '../published/versions.ts';
import { formatRecord } from '../records/record-file.ts';
import { findReleaser } from '../records/releaser.ts';
import type { Step } from '../runner/types.ts';

/** Committing the file runs the hooks of its repository, so the setting counts as a command. */
function versionsFileOf({ isLatest, settings }: Job): string | undefined {
  return isLatest && settings.command('versions') ? settings.path('versions') : undefined;
}

async function factsOf({ context, name, version, plan }: Job): Promise<ReleaseRecord['facts']> {
  const releaser = await findReleaser(context);
  return {
    package: name,
    version,
    platform: plan.platform,
    source: plan.source,
    revision: plan.revision?.id,
    tag: plan.tag?.name,
    time: new Date().toISOString().replace(/\.\d+/, ''),
    releaser: `${releaser.name} <${releaser.email}>`,
    account: releaser.account,
    host: releaser.host,
  };
}

async function writeRecord(job: Job): Promise<void> {
  const { home, label, plan } = job;
  const { effects } = job.context;
  const files = new Map<string, string>();
  for (const { name, path } of job.artifacts) {
    const sum = await sha256File(path);
    for (const folder of job.destinations) files.set(join(folder, name), sum);
  }
  const file = recordFileIn(home, label);
  const old = readReleaseRecord(home, label);
  // Publishing the same files again does not change who released them, or when.
  const stands = old && plan.isRepeat && [...files].every(([path, sum]) => (old.files.get(path) ?? sum) === sum);
  const all = stands ? [...old.files, ...files] : [...files];
  const sha256 = Object.fromEntries(all.map(([path, sum]) => [relative(folderOfHome(home), path), sum]));
  const delivered = new Map(stands ? old.delivered : []);
  for (const [location, sums] of Object.entries(job.state.delivered ?? {}))
    delivered.set(location, new Map([...(delivered.get(location) ?? []), ...Object.entries(sums)]));
  const release = stands ? old.facts : await factsOf(job);
  await effects.writeFile(file, formatRecord({ release, sha256, ...deliverySections(delivered) }));
}

export const record: Step<Job> = {
  name: 'record',
  describe: (job) =>
    `record the release in ${[recordFileIn(job.home, job.label), versionsFileOf(job) ?? []].flat().join(' and ')}`,
  check(job) {
    const versions = versionsFileOf(job);
    if (versions) checkVersionsFile(job, versions);
    readReleaseRecord(job.home, job.label);
  },
  async run(job) {
    const versions = versionsFileOf(job);
    await writeRecord(job);
    if (versions) await updateVersionsFile(job, versions);
  },
};
