import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { GbpError, isDirectory, lstatIfPresent, namesIn, readIfPresent } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import { depthFlag, requireAtMost } from '../arguments.ts';
import type { CloneContext } from '../options.ts';
import { setUp } from './set-up.ts';
import { directoryFor, expandAlias, onlyPlainProtocols, type Source } from './source.ts';

/** It lies in a clone whose hooks have not succeeded yet, so that the same command can finish the job. */
const markerPath = (directory: string): string => join(directory, '.git', 'gbp', 'postclone-pending');
const markerFor = ({ url }: Source): string => `format=1\nurl=${displayUrl(url)}\n`;

async function runGitClone(context: CloneContext, source: Source, directory: string): Promise<void> {
  const { options, effects } = context;
  const args = [
    ...['clone', '--quiet', '--origin=origin', ...depthFlag(options.depth)],
    ...(options.all ? ['--no-single-branch'] : []),
    ...(options.reference ? [`--reference=${options.reference}`] : []),
    ...(source.branch ? [`--branch=${source.branch}`] : []),
    ...['--', source.url, directory],
  ];
  const env = source.foreign ? onlyPlainProtocols : {};
  if ((await effects.run('git', args, { env, live: true, check: false })).exitCode === 0) return;
  throw new GbpError(
    'clone-failed',
    `Cannot clone ${displayUrl(source.url)}`,
    'Check the address and your access to it; git gave its reason above.',
  );
}

function targetInUse(target: string): GbpError {
  return new GbpError(
    'clone-target-in-use',
    `${target} exists and is not an empty directory`,
    "Give another directory after the address, or update an existing clone with 'gbp pull'.",
  );
}

/** Builds the clone under a temporary name, so that the target is either complete or not there. */
async function createClone(context: CloneContext, source: Source, target: string): Promise<void> {
  const { effects, log } = context;
  const exists = lstatIfPresent(target) !== undefined;
  if (exists && !isDirectory(target)) throw targetInUse(target);
  // This also clears away what a killed clone left there.
  const scratch = effects.temporaryDirectory(exists ? target : dirname(target));
  const requireUnused = (): void => {
    const names = namesIn(target);
    if (names.some((name) => name !== basename(scratch))) throw targetInUse(target);
  };
  requireUnused();

  const staged = join(scratch, basename(target));
  log.info(`Cloning ${displayUrl(source.url)} into ${target}`);
  await runGitClone(context, source, staged);
  await setUp(context, staged);
  if (context.hasListeners('clone:postclone')) await effects.writeFile(markerPath(staged), markerFor(source));
  // Somebody else may have been quicker.
  requireUnused();
  if (!exists) return effects.move(staged, target);
  // The directory itself stays: it may be a mount point, or where the user's shell is.
  await effects.transaction(async () => {
    for (const name of readdirSync(staged)) await effects.move(join(staged, name), join(target, name));
  });
}

async function runHooks(context: CloneContext, { url }: Source, target: string): Promise<void> {
  if (context.hasListeners('clone:postclone')) {
    const inside = await context.enter(target);
    const { repository } = inside;
    await inside.emit('clone:postclone', { url, cwd: repository.root, env: { GBP_GIT_DIR: repository.gitDir } });
  }
  await context.effects.remove(markerPath(target));
}

export async function clone(context: CloneContext): Promise<void> {
  const { cwd, options, log } = context;
  const [repository, directory] = context.args;
  requireAtMost(2, context);
  if (!repository) throw new GbpError('clone-needs-repository', 'No repository given', 'Give its address or path.');
  if (directory === undefined && existsSync(join(cwd, '.git'))) {
    throw new GbpError(
      'clone-inside-repository',
      `${cwd} is a git repository`,
      'Leave it, or give a directory for the clone.',
    );
  }
  const source = options.aliases ? await expandAlias(context, repository) : { url: repository };
  const target = resolve(cwd, directory ?? directoryFor(source));
  if (String(readIfPresent(markerPath(target))) === markerFor(source)) log.info(`Finishing the clone in ${target}`);
  else await createClone(context, source, target);
  await runHooks(context, source, target);
}
