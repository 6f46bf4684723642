import { realpathSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { GbpError, isDirectory, readIfPresent } from '@gbp-ts/core';
import { readVersions, setVersion } from '../formats/versions-file.ts';
import type { Job } from '../pipeline/job.ts';

export function checkVersionsFile(job: Job, file: string): void {
  if (!isDirectory(dirname(file)) || isDirectory(file))
    throw job.settings.invalid('versions', 'Name a file in a folder that exists.');
  if (/\s/.test(job.name))
    throw job.settings.invalid('versions', "That file cannot hold a package's name with a space.");
  if (!readIfPresent(file)?.includes(0)) return;
  throw new GbpError(
    'versions-file-encoding',
    `${file} is UTF-16 or binary, which docknot cannot read`,
    'Save it as UTF-8.',
  );
}

/** Enters the release in `.versions`, and commits that file alone if git tracks it. */
export async function updateVersionsFile(job: Job, given: string): Promise<void> {
  const { name, version } = job;
  const file = readIfPresent(given) ? realpathSync(given) : given;
  const site = await job.context.enter(dirname(file));
  const path = site.inRepository ? relative(site.repository.root, file) : undefined;
  const isTracked = path !== undefined && (await site.repository.resolve(`HEAD:${path}`)) !== undefined;

  // The packages of one site share the file.
  await site.effects.withLock(dirname(file), async () => {
    const old = readIfPresent(file) ?? Buffer.alloc(0);
    if (readVersions(old).get(name) === version && !job.plan.overrides) return;
    const fresh = setVersion(old, name, version, new Date());
    if (!isTracked || fresh.equals(old)) return site.effects.writeFile(file, fresh);
    await site.effects.transaction(async () => {
      await site.effects.writeFile(file, fresh);
      await site.effects.commit({ paths: [path], message: `Release ${name} ${version}\n` });
    });
  });
}
