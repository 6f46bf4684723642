import { statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, isDirectory, listSome, namesIn } from '@gbp-ts/core';
import { companionEndings, isBundleName, namesVersion } from '../formats/tarball-names.ts';
import type { Job } from '../pipeline/job.ts';
import type { Recipe } from './recipe.ts';
import { withRepository } from './repository.ts';
import { runRecipe } from './run.ts';
import { recipeFor } from './systems.ts';

/** The files in a folder, without hidden ones. */
export function filesIn(folder: string): string[] {
  const isFile = (name: string): boolean => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() ?? false;
  return namesIn(folder).filter((name) => !name.startsWith('.') && isFile(name));
}

/** Only `dist/` is there for files to publish. Elsewhere a build leaves all sorts of things. */
function stampsOf(tree: string, { outputs }: Recipe): Map<string, bigint> {
  const paths = outputs.flatMap((folder) =>
    filesIn(join(tree, folder)).flatMap((name) => (folder === 'dist' || isBundleName(name) ? join(folder, name) : [])),
  );
  return new Map(paths.map((path) => [path, statSync(join(tree, path), { bigint: true }).ctimeNs]));
}

/** A `dist/` with no package and no versioned file, such as a web application's, is part of the built tree. */
export function holdsRelease({ version }: Job, paths: readonly string[]): boolean {
  const names = paths
    .map((path) => basename(path))
    .filter((name) => !companionEndings.some((end) => name.endsWith(end)));
  return names.some((name) => isBundleName(name) || (version !== '' && namesVersion(name, version)));
}

function requireTarball(job: Job, { title }: Recipe, made: readonly string[]): void {
  if (made.length === 0) {
    throw new GbpError(
      'no-tarball-built',
      `The build with ${title} left no tarball at the top of the sources or in dist/`,
      "Have it write one there, or name the target that does with 'maketarget'.",
    );
  }
  const names = made.map((path) => basename(path));
  if (job.mode !== 'create' || job.plan.isSnapshot || names.some((name) => namesVersion(name, job.version))) return;
  throw new GbpError(
    'tarball-version-differs',
    `The build made ${names.join(', ')}, but the release is ${job.version}`,
    'Commit the new version number in the sources, or release the version that they have.',
  );
}

/** Builds an exported tree. Returns the files to publish, relative to it; none if the tree itself is the release. */
export async function buildTree(job: Job, tree: string): Promise<string[]> {
  const recipe = recipeFor(job, tree);
  const before = stampsOf(tree, recipe);
  const build = (): Promise<void> => runRecipe(job, recipe, tree);
  await (recipe.needsRepository ? withRepository(job, tree, build) : build());

  const changed = [...stampsOf(tree, recipe)]
    .filter(([path, stamp]) => before.get(path) !== stamp)
    .map(([path]) => path);
  const made = holdsRelease(job, changed) ? changed : [];
  if (recipe.makesTarball) requireTarball(job, recipe, made);
  const folders = namesIn(join(tree, 'dist')).filter((name) => isDirectory(join(tree, 'dist', name)));
  if (tree === job.tree && folders.length > 0 && made.some((path) => path.startsWith('dist/')))
    job.context.log.warn(
      `Only files are published from dist/. These folders stay in the built tree: ${listSome(folders)}`,
    );
  return made;
}
