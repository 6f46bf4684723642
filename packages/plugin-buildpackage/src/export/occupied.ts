import { existsSync, realpathSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { GbpError, lstatIfPresent } from '@gbp-ts/core';
import type { BuildContext } from '../options/build.ts';

const holds = (directory: string, path: string): boolean =>
  existsSync(path) && join(realpathSync(path), '/').startsWith(join(directory, '/'));

async function worktreesOf({ repository }: BuildContext): Promise<string[]> {
  if (!existsSync(join(repository.commonDir, 'worktrees'))) return [];
  const { text } = await repository.git(['worktree', 'list', '--porcelain']);
  return [...text.matchAll(/^worktree (.*)/gm)].map(([, path = '']) => path);
}

async function holdsTrackedFiles({ repository }: BuildContext, directory: string): Promise<boolean> {
  if (repository.bare || !holds(repository.root, directory)) return false;
  return (await repository.git(['ls-files', '--', `:(literal)${relative(repository.root, directory)}`])).text !== '';
}

/** What would break if the directory were renamed. */
async function occupantOf(context: BuildContext, directory: string, isOurs: boolean): Promise<string | undefined> {
  const { repository, options, env } = context;
  const holdsAny = (...paths: (string | undefined)[]): boolean => paths.some((path) => path && holds(directory, path));
  if (holdsAny(repository.root, repository.commonDir)) return 'holds this repository';
  if (holdsAny(...(await worktreesOf(context)))) return 'holds a worktree of this repository';
  if (await holdsTrackedFiles(context, directory)) return 'holds files that git tracks';
  if (isOurs) return undefined;
  if (lstatIfPresent(join(directory, '.git'))) return 'is another git checkout';
  if (holdsAny(env.HOME)) return 'holds your home directory';
  if (holdsAny(options['tarball-dir'] && resolve(repository.root, options['tarball-dir'])))
    return 'holds your tarballs';
  return undefined;
}

/**
 * Refuses a path for the export if what is there must not be moved aside.
 * @param isOurs Whether it was exported from this repository.
 */
export async function requireMovable(context: BuildContext, path: string, isOurs: boolean): Promise<void> {
  const occupant = existsSync(path) && (await occupantOf(context, realpathSync(path), isOurs));
  if (!occupant) return;
  throw new GbpError(
    'export-over-repository',
    `The export would take the place of ${path}, which ${occupant}`,
    'Choose another --git-export-dir.',
  );
}
