import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { GbpError, quoteShell, type Context } from '@gbp-ts/core';
import { formsThatDpkgRejects } from '@gbp-ts/core/control';
import { watchResults } from '../results/watch.ts';
import { changelogPath, sourceInDirectory } from '../source.ts';
import { pbuilderInvocation } from './pbuilder.ts';
import { plainInvocation } from './plain.ts';
import { requireProgramOf } from './shell-command.ts';
import type { BuilderSettings, BuildResult, Invocation } from './types.ts';

async function invocationOf(
  context: Context<unknown>,
  settings: BuilderSettings,
  directory?: string,
): Promise<Invocation> {
  if (settings.kind === 'plain') return plainInvocation(settings, context.env);
  if (settings.kind !== 'sbuild') return pbuilderInvocation(settings, context.env, directory);
  // A hook may have changed the changelog since the preflight.
  const tree = directory && existsSync(join(directory, changelogPath)) ? sourceInDirectory(directory) : undefined;
  const changelogDistribution = tree?.distribution ?? settings.changelogDistribution;
  return (await import('./sbuild/invocation.ts')).sbuildInvocation(
    context,
    { ...settings, changelogDistribution },
    directory,
  );
}

/** Throws if the builder's program or chroot is missing. It belongs in a preflight. */
export async function checkBuilder(context: Context<unknown>, settings: BuilderSettings): Promise<void> {
  await requireProgramOf(context, (await invocationOf(context, settings)).shellCommand);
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
  const { shellCommand, env, resultDirectory = '..', note } = await invocationOf(context, settings, cwd);
  if (note) context.log.info(note);
  for (const { message, remedy } of formsThatDpkgRejects(cwd)) context.log.warn(`${message}. ${remedy}`);
  const results = watchResults(cwd, [resolve(cwd, resultDirectory), resolve(cwd, '..')]);
  const variables = { ...env, ...settings.env, GBP_BUILD_DIR: cwd };
  const redirection = settings.logFile ? `exec </dev/null >>${quoteShell(settings.logFile)} 2>&1; ` : '';
  const { exitCode } = await context.effects.shell(redirection + shellCommand, { cwd, env: variables, check: false });
  context.signal.throwIfAborted();
  if (exitCode === 0) return results();
  throw new GbpError(
    'build-failed',
    `The builder '${shellCommand}' failed with status ${exitCode}`,
    'Its output above says why.',
  );
}
