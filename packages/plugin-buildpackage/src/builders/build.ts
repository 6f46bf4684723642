import { resolve } from 'node:path';
import { GbpError, type Context, type Environment } from '@gbp-ts/core';
import { formsThatDpkgRejects } from '@gbp-ts/core/control';
import { watchResults } from '../results/watch.ts';
import { pbuilderInvocation } from './pbuilder.ts';
import { plainInvocation } from './plain.ts';
import { sbuildInvocation } from './sbuild.ts';
import { requireProgramOf } from './shell-command.ts';
import type { BuilderSettings, BuildResult, Invocation } from './types.ts';

function invocationOf(settings: BuilderSettings, env: Environment, directory?: string): Invocation {
  if (settings.kind === 'plain') return plainInvocation(settings, env);
  return settings.kind === 'sbuild' ? sbuildInvocation(settings) : pbuilderInvocation(settings, env, directory);
}

/** Throws if the builder's program or chroot is missing. It belongs in a preflight. */
export async function checkBuilder(context: Context<unknown>, settings: BuilderSettings): Promise<void> {
  await requireProgramOf(context, invocationOf(settings, context.env).shellCommand);
}

/**
 * Builds an unpacked source tree, with live output. The orig must be beside the tree, which is where the results go.
 * Call it outside any transaction, so that a long build blocks nobody.
 */
export async function buildSourceTree(
  context: Context<unknown>,
  directory: string,
  settings: BuilderSettings,
): Promise<BuildResult> {
  const cwd = resolve(context.cwd, directory);
  const { shellCommand, env, resultDirectory = '..', note } = invocationOf(settings, context.env, cwd);
  if (note) context.log.info(note);
  for (const { message, remedy } of formsThatDpkgRejects(cwd)) context.log.warn(`${message}. ${remedy}`);
  const results = watchResults(cwd, [resolve(cwd, resultDirectory), resolve(cwd, '..')]);
  const variables = { ...env, ...settings.env, GBP_BUILD_DIR: cwd };
  const { exitCode } = await context.effects.shell(shellCommand, { cwd, env: variables, check: false });
  context.signal.throwIfAborted();
  if (exitCode === 0) return results();
  throw new GbpError(
    'build-failed',
    `The builder '${shellCommand}' failed with status ${exitCode}`,
    'Its output above says why.',
  );
}
