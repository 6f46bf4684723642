import { join } from 'node:path';
import { findProgram, GbpError, missingProgram, readIfPresent, sha256File } from '@gbp-ts/core';
import { signDetached } from '@gbp-ts/core/signing';
import type { Artifact } from '../contributions.ts';
import type { Job } from '../pipeline/job.ts';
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

function signFile({ context, settings }: Job, file: string): Promise<Buffer> {
  const keys = { keyIds: settings.words('keyid'), keyFile: settings.path('keyfile') };
  return signDetached(context, { file, ...keys, passphrase: context.env.GBP_KEY_PASSPHRASE });
}

async function requireSecretKey({ context }: Job, id?: string): Promise<void> {
  const args = ['--batch', '--with-colons', '--list-secret-keys', '--', ...(id ? [id] : [])];
  // A capital S marks a key that can sign today.
  if (/^sec(:[^:\n]*){10}:\w*S/m.test((await context.run('gpg', args, { check: false })).text)) return;
  throw new GbpError(
    'no-signing-key',
    id ? `gpg has no usable secret key '${id}'` : 'gpg has no usable secret key to sign with',
    "Name yours with 'keyid' or 'keyfile' in release.conf, or pass --no-sign.",
  );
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
  async check(job) {
    if (!isSigned(job)) return;
    const [keyFile, ids] = [job.settings.path('keyfile'), job.settings.words('keyid')];
    if (keyFile) await signFile(job, '/dev/null');
    else if (!findProgram('gpg', job.context.env)) throw missingProgram('gpg');
    else for (const id of ids.length > 0 ? ids : [undefined]) await requireSecretKey(job, id);
  },
  async run(job) {
    for (const artifact of bundlesOf(job)) {
      const signature = (await publishedSignature(job, artifact)) ?? (await signFile(job, artifact.path));
      await addFile(job, 'signature', `${artifact.name}.asc`, signature);
    }
  },
};
