import { dirname, join } from 'node:path';
import { GbpError, lstatIfPresent, type Context } from '@gbp-ts/core';
import { requireInstalled } from '../../plugins/installed.ts';
import { readManifest } from '../../plugins/packages.ts';
import { providedPackages } from '../../plugins/ranges.ts';

/** Gives a plugin's tests and its type checker the packages of this installation. One that npm installed stays. */
export async function linkPackages({ effects }: Context<unknown>, directory: string): Promise<void> {
  for (const name of providedPackages) {
    const path = join(directory, 'node_modules', name);
    if (lstatIfPresent(path)?.isDirectory()) continue;
    await effects.symlink(dirname(requireInstalled.resolve(`${name}/package.json`)), path);
  }
}

export async function run(context: Context<unknown>): Promise<void> {
  const { cwd } = context;
  if (!readManifest(cwd)) {
    throw new GbpError('not-a-plugin-directory', `${cwd} has no package.json`, "Change to the plugin's directory.");
  }
  await linkPackages(context, cwd);
}
