import { existsSync, readlinkSync, renameSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { GbpError, lstatIfPresent } from '@gbp-ts/core';
import type { Job, Plan } from '../pipeline/job.ts';

export const linkNames = { release: 'latest', snapshot: 'snapshot' } as const;

export function linkTarget(path: string): string | undefined {
  return lstatIfPresent(path)?.isSymbolicLink() ? readlinkSync(path) : undefined;
}

export function treeIn(folder: string, { version, platform = '' }: Plan): string {
  return join(folder, version, platform);
}

function backupIn(folder: string, { version, platform = '' }: Plan): string {
  return join(folder, `,${version}`, platform);
}

export function requireNoBackup(folder: string, plan: Plan): void {
  if (!existsSync(backupIn(folder, plan))) return;
  throw new GbpError(
    'release-backup-exists',
    `${backupIn(folder, plan)} is the backup of an earlier override`,
    'Remove it, or move it away, to override this version again.',
  );
}

/**
 * Moves the built tree to its version's folder. No rename replaces a folder, so while an old one gives way, the link
 * to it points to a copy. A second attempt picks up at any point.
 */
export async function publishTree(job: Job, folder: string): Promise<void> {
  const { effects } = job.context;
  const { plan } = job;
  const place = treeIn(folder, plan);
  const link = join(folder, linkNames[plan.isSnapshot ? 'snapshot' : 'release']);
  const standIn = join(job.home, 'stand-in');

  if (existsSync(job.tree)) {
    if (existsSync(place)) {
      if (!plan.platform && linkTarget(link) === plan.version) {
        await effects.remove(standIn);
        await effects.run('cp', ['-a', '--reflink=auto', '--', place, standIn]);
        await effects.symlink(relative(folder, standIn), link);
      }
      if (!plan.isSnapshot) requireNoBackup(folder, plan);
      const backup = plan.isSnapshot ? join(job.work, 'replaced') : backupIn(folder, plan);
      await effects.makeDirectory(dirname(backup));
      renameSync(place, backup);
    }
    await effects.makeDirectory(dirname(place));
    // The effects would copy a tree that is not a temporary one.
    renameSync(job.tree, place);
  }
  if (linkTarget(link) === relative(folder, standIn)) await effects.symlink(plan.version, link);
  await effects.remove(standIn);
}
