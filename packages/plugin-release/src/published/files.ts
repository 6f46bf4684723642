import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GbpError, isWritableFolder, sha256File, type Effects } from '@gbp-ts/core';
import type { Artifact } from '../contributions.ts';
import type { Job } from '../pipeline/job.ts';

export async function compareWithPublished(
  { name, path }: Pick<Artifact, 'name' | 'path'>,
  folder: string,
): Promise<'absent' | 'same' | 'different'> {
  const published = join(folder, name);
  if (!existsSync(published)) return 'absent';
  if (statSync(published).size !== statSync(path).size) return 'different';
  const [ours, theirs] = await Promise.all([sha256File(path), sha256File(published)]);
  return ours === theirs ? 'same' : 'different';
}

export function fileDiffers(place: string): GbpError {
  return new GbpError(
    'published-file-differs',
    `${place} is already published, with other content`,
    'Release a new version. To replace the file all the same, pass --override.',
  );
}

export function requireWritable(folder: string): void {
  if (isWritableFolder(folder)) return;
  throw new GbpError(
    'destination-unwritable',
    `${folder} is not a folder that you may write or make`,
    'Have it made writable for you, or name another in release.conf.',
  );
}

/** Whether published files may give way to other ones of the same name. */
export function mayReplace({ plan, choices }: Job): boolean {
  return Boolean(plan.overrides) || Boolean(plan.isSnapshot) || Boolean(choices.override);
}

/** Copies a file so that readers see all of it or none. Its mode follows the umask, whatever the original's is. */
export async function placeCopy(effects: Effects, source: string, path: string): Promise<void> {
  await effects.makeDirectory(dirname(path));
  const temporary = join(effects.temporaryDirectory(dirname(path)), basename(path));
  const mode = statSync(source).mode & 0o100 ? 0o777 : 0o666;
  await pipeline(createReadStream(source), createWriteStream(temporary, { mode, flush: true }));
  await effects.move(temporary, path);
  await effects.remove(dirname(temporary));
}
