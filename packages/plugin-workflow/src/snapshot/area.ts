import { existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, lstatIfPresent, namesIn, type Context } from '@gbp-ts/core';

const prefix = 'gbp-snapshot-';
/** A link to a temporary directory of the run that uses the area, so it dangles once that run is gone. */
const ownerLink = '.owner';

function tryRename(from: string, to: string): boolean {
  try {
    renameSync(from, to);
    return true;
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return false;
  }
}

/** Moves the areas of killed runs into a temporary directory, with which they go. */
function sweep(scratch: string): void {
  for (const name of namesIn(dirname(scratch)).filter((other) => other.startsWith(prefix))) {
    const area = join(dirname(scratch), name);
    if (Number(lstatIfPresent(area)?.uid) !== process.getuid?.()) continue;
    const link = join(area, ownerLink);
    if (lstatIfPresent(link) && !existsSync(link)) tryRename(area, join(scratch, name));
  }
}

/**
 * Gives `work` an empty directory whose path depends on `name` alone, since many builds put their path into what they
 * make. If that path is taken, it gets another.
 */
export async function inBuildArea<Result>(
  { effects, log }: Context<unknown>,
  name: string,
  work: (area: string) => Promise<Result>,
): Promise<Result> {
  const scratch = effects.temporaryDirectory();
  const [own, fixed] = [join(scratch, 'area'), join(dirname(scratch), prefix + name)];
  sweep(scratch);
  mkdirSync(own, { mode: 0o700 });
  symlinkSync(scratch, join(own, ownerLink));
  const isFixed = tryRename(own, fixed);
  if (!isFixed) log.warn(`${fixed} is in use. The build runs elsewhere, which shows if it records its path`);
  // A job's umask is often 000, and would reach the modes in the packages.
  const umask = process.umask(0o022);
  try {
    return await work(isFixed ? fixed : own);
  } finally {
    process.umask(umask);
    if (isFixed) tryRename(fixed, own);
  }
}
