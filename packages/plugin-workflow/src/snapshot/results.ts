import { copyFileSync, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { namesIn, sha256File, type Context } from '@gbp-ts/core';
import type { SnapshotResult } from './options.ts';

const sourcePart = /\.(dsc|diff\.gz|tar\.\w+(\.asc)?)$/;
/** sbuild links its log under a second name without the time, whose colons some artifact stores refuse. */
const datedLog = /T\d\d:\d\d:\d\dZ\.build$/;

/** All that the builder left in its area, so that one which writes no `.changes` loses nothing. */
export function filesIn(area: string): string[] {
  const paths = namesIn(area).map((name) => join(area, name));
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile() && !datedLog.test(path));
}

/** Drops the source package that a chroot builder needed on its way. */
export function withoutSource(files: readonly string[], changesFile: string | undefined): string[] {
  const listed = changesFile ? readFileSync(changesFile, 'utf8') : '';
  return files.filter((path) => !sourcePart.test(path) || listed.includes(` ${basename(path)}\n`));
}

/** Each file appears whole, and a `.changes` only after what it lists. Returns the new paths. */
export async function deliver(
  { effects }: Context<unknown>,
  files: readonly string[],
  output: string,
): Promise<string[]> {
  const staging = effects.temporaryDirectory(output);
  const isChanges = (path: string): number => Number(path.endsWith('.changes'));
  for (const file of files.toSorted((left, right) => isChanges(left) - isChanges(right))) {
    const [staged, path] = [join(staging, basename(file)), join(output, basename(file))];
    if (existsSync(path) && realpathSync(path) === realpathSync(file)) continue;
    copyFileSync(file, staged);
    await effects.move(staged, path);
  }
  await effects.remove(staging);
  return files.map((file) => join(output, basename(file))).sort();
}

export async function toJson({ source, commit, builds }: SnapshotResult): Promise<object> {
  const paths = [...new Set(builds.flatMap(({ files }) => files))];
  const files = await Promise.all(
    paths.map(async (path) => ({
      name: basename(path),
      path,
      size: statSync(path).size,
      sha256: await sha256File(path),
    })),
  );
  const [{ version, distribution, changesFile } = {}] = builds;
  return { format: 1, source, commit, version, distribution, changesFile, files, builds };
}
