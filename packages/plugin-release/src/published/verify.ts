import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, sha256File } from '@gbp-ts/core';
import { verifyDetached } from '@gbp-ts/core/signing';
import type { Project } from '../project/project.ts';
import type { ReleaseRecord } from './records.ts';

export interface Finding {
  readonly path: string;
  readonly status: 'ok' | 'missing' | 'changed' | 'bad-signature';
  readonly detail?: string | undefined;
}

/** What is wrong with a signature, by the keys of `keyfile` or else by gpg's. */
async function signatureProblem(
  { context, settings }: Project,
  file: string,
  signature: string,
): Promise<string | undefined> {
  const keyringName = settings.path('keyfile');
  if (!keyringName) {
    const args = ['--batch', '--no-auto-key-retrieve', '--verify', '--', signature, file];
    const { exitCode, stderr } = await context.run('gpg', args, { check: false });
    return exitCode === 0 ? undefined : stderr.trim().split('\n').at(-1);
  }
  try {
    await verifyDetached({ file, signature: readFileSync(signature), keyring: readFileSync(keyringName), keyringName });
    return undefined;
  } catch (error) {
    if (!(error instanceof GbpError) || error.code === 'bad-keyring') throw error;
    return error.message;
  }
}

/** Looks at each file of a release, where it was published or in the archive. */
export async function verifyRecord(project: Project, { files }: ReleaseRecord): Promise<Finding[]> {
  const archive = project.settings.path('archive');
  const locate = (path: string): string | undefined =>
    [path, ...(archive ? [join(archive, basename(path))] : [])].find(existsSync);

  async function examine(recorded: string, sum: string): Promise<Finding> {
    const path = locate(recorded);
    if (!path) return { path: recorded, status: 'missing' };
    if ((await sha256File(path)) !== sum) return { path, status: 'changed' };
    const signed = recorded.endsWith('.asc') && locate(recorded.slice(0, -'.asc'.length));
    const detail = signed ? await signatureProblem(project, signed, path) : undefined;
    return { path, status: detail === undefined ? 'ok' : 'bad-signature', detail };
  }

  const findings: Finding[] = [];
  for (const [path, sum] of files) findings.push(await examine(path, sum));
  return findings;
}
