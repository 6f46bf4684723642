import { accessSync, constants } from 'node:fs';
import { resolve } from 'node:path';
import { attempt } from '../files.ts';
import type { Context } from '../plugin/types.ts';

/** Runs one of git's hooks that only learn of a change, for a change that we made in git's place. */
export async function runGitHook(
  { repository, run, log }: Pick<Context, 'repository' | 'run' | 'log'>,
  name: 'post-checkout' | 'post-merge',
  args: readonly string[],
): Promise<void> {
  const { root, bare } = repository;
  const hook = resolve(root, (await repository.git(['rev-parse', '--git-path', `hooks/${name}`])).text);
  if (bare || !attempt(() => (accessSync(hook, constants.X_OK), true))) return;
  const script = 'PATH=$(git --exec-path):$PATH; "$0" "$@" </dev/null >&2';
  const { exitCode } = await run('/bin/sh', ['-c', script, hook, ...args], { cwd: root, live: true, check: false });
  if (exitCode !== 0) log.warn(`Git's ${name} hook failed with status ${exitCode}`);
}
