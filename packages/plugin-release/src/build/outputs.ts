import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, namesIn } from '@gbp-ts/core';
import { archiveEnding, withoutVersion } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import { runRecipe } from './run.ts';
import { recipeFor } from './systems.ts';

/** The archives and packages in a folder. */
export function bundlesIn(folder: string): string[] {
  const names = namesIn(folder);
  const isFile = (name: string): boolean => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() ?? false;
  return names.filter((name) => (archiveEnding.test(name) || /\.(de[bp]|rpm)$/.test(name)) && isFile(name));
}

function stampsOf(tree: string): Map<string, bigint> {
  const paths = ['.', 'dist'].flatMap((folder) => bundlesIn(join(tree, folder)).map((name) => join(folder, name)));
  return new Map(paths.map((path) => [path, statSync(join(tree, path), { bigint: true }).ctimeNs]));
}

/** Builds an exported tree. Returns the tarballs that its build system made, relative to it, if it is one that does. */
export async function buildTree(job: Job, tree: string): Promise<string[]> {
  const recipe = recipeFor(job, tree);
  const before = stampsOf(tree);
  await runRecipe(job, recipe, tree);
  if (!recipe.makesTarball) return [];

  const made = [...stampsOf(tree)].filter(([path, stamp]) => before.get(path) !== stamp).map(([path]) => path);
  if (made.length === 0) {
    throw new GbpError(
      'no-tarball-built',
      `'${recipe.commands.at(-1)?.join(' ') ?? ''}' left no tarball at the top of the sources or in dist/`,
      "Have it write one there, or name the target that does with 'maketarget'.",
    );
  }
  const mustMatch = job.mode === 'create' && !job.plan.isSnapshot;
  if (!mustMatch || made.some((path) => withoutVersion(basename(path), job.version))) return made;
  throw new GbpError(
    'tarball-version-differs',
    `The build made ${made.join(', ')}, but the release is ${job.version}`,
    'Commit the new version number in the sources, or release the version that they have.',
  );
}
