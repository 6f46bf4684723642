import { join } from 'node:path';
import { readIfPresent, sha256File } from '@gbp-ts/core';
import { signDetached } from '@gbp-ts/core/signing';
import type { Artifact } from '../contributions.ts';
import type { Job } from '../pipeline/job.ts';
import { checkKeys, keysOf, signingRequest } from '../published/keys.ts';
import { compareWithPublished, mayReplace } from '../published/files.ts';
import type { Step } from '../runner/types.ts';

const bundlesOf = ({ artifacts }: Job): Artifact[] => artifacts.filter(({ kind }) => kind === 'bundle');
const isScript = ({ plan }: Job): boolean => plan.prepared?.[0]?.kind === 'script';

async function addFile(job: Job, kind: Artifact['kind'], name: string, content: string | Buffer): Promise<void> {
  const path = join(job.staging, name);
  await job.context.effects.writeFile(path, content);
  job.add({ kind, name, path });
}

export const checksum: Step<Job> = {
  name: 'checksum',
  describe: (job) => (isScript(job) ? undefined : 'write the SHA-256 sums'),
  async run(job) {
    for (const { name, path } of bundlesOf(job))
      await addFile(job, 'checksum', `${name}.sha256`, `${await sha256File(path)}  ${name}\n`);
  },
};

function isSigned(job: Job): boolean {
  const { settings, mode } = job;
  const byDefault = mode === 'publish' || Boolean(settings.get('keyid') ?? settings.get('keyfile'));
  return !isScript(job) && (settings.flag('sign') ?? byDefault);
}

/** No two signatures are the same bytes, so a file that is already published keeps the one that it has. */
async function publishedSignature(job: Job, artifact: Artifact): Promise<Buffer | undefined> {
  for (const folder of mayReplace(job) ? [] : job.destinations) {
    const signature = readIfPresent(join(folder, `${artifact.name}.asc`));
    if (signature && (await compareWithPublished(artifact, folder)) === 'same') return signature;
  }
  return undefined;
}

export const sign: Step<Job> = {
  name: 'sign',
  describe: (job) =>
    isSigned(job)
      ? `sign with ${job.settings.get('keyid') ?? job.settings.path('keyfile') ?? "gpg's default key"}`
      : undefined,
  check: (job) => isSigned(job) && checkKeys(job.context, keysOf(job.settings), 'pass --no-sign'),
  async run(job) {
    for (const artifact of bundlesOf(job)) {
      const signature =
        (await publishedSignature(job, artifact)) ??
        (await signDetached(job.context, signingRequest(job.context, keysOf(job.settings), artifact.path)));
      await addFile(job, 'signature', `${artifact.name}.asc`, signature);
    }
  },
};
