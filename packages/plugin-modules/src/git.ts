import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { Settings } from '@gbp-ts/plugin-release/api';

export const isGitRepository = (folder: string): boolean =>
  existsSync(join(folder, '.git')) || ['objects', 'HEAD'].every((name) => existsSync(join(folder, name)));

/** A module's `giturl`, with a path made absolute. */
export function gitUrlOf(settings: Settings): string | undefined {
  const value = settings.get('giturl');
  return value && /^[^/-][^/]*:/.test(value) ? value : settings.path('giturl');
}

/** The module's repository, if it is on this machine. */
export function localRepositoryOf(settings: Settings): string | undefined {
  const url = gitUrlOf(settings);
  return url?.startsWith('/') && isGitRepository(url) ? url : undefined;
}

/** A hook that runs us passes these on, and they would point git at the hook's repository. */
export const gitEnvironment = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined, LC_ALL: 'C' };

/** Runs git in a repository without entering it, which would take several processes. */
export async function runGit(
  context: Context<unknown>,
  folder: string,
  args: readonly string[],
  input = '',
): Promise<Buffer> {
  return (await context.run('git', ['-C', folder, ...args], { env: gitEnvironment, input })).stdout;
}
