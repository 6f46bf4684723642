import { join } from 'node:path';
import { isDirectory, namesIn } from '@gbp-ts/core';
import type { ReleaseConfig, Settings } from '@gbp-ts/plugin-release/api';
import { isGitRepository } from './git.ts';
import { isPlainName } from './ivy/names.ts';

const sourceKeys = ['giturl', 'cvspath', 'svnurl', 'bzrurl'];

/** By name, all that may be modules: the sections of `release.conf`, and the git repositories in its `checkouts`. */
export function candidatesOf(config: ReleaseConfig): Map<string, Settings> {
  const { paths, packages } = config;
  const candidates = new Map(packages);
  // A repository brings its own configuration and hooks.
  const folder = paths.command('checkouts') && paths.path('checkouts');
  if (!folder) return candidates;
  if (!isDirectory(folder)) throw paths.invalid('checkouts', 'Name a folder that holds git repositories.');
  for (const entry of namesIn(folder).filter(isPlainName).sort()) {
    const settings = config.settingsOf(entry.replace(/\.git$/, ''));
    const hasSources = sourceKeys.some((key) => candidates.get(settings.name)?.hasOwn(key));
    const giturl = join(folder, entry);
    if (!hasSources && isGitRepository(giturl)) candidates.set(settings.name, settings.with({ giturl }));
  }
  return candidates;
}
