import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { GbpError, isWritableFolder, usageError, type CommandSettings, type Environment } from '@gbp-ts/core';
import type { SnapshotContext, SnapshotOptions } from './options.ts';

export interface Settings {
  readonly options: SnapshotOptions;
  /** The package's directory, relative to the root. Empty if that is the root. */
  readonly directory: string;
  /** Absolute. */
  readonly output: string;
  /** Makes other commands read the package's own `gbp.conf`. */
  readonly env: Environment;
}

/** A path from `gbp.conf` starts at the root, so that it means the same from every subdirectory. */
function pathOf(context: SnapshotContext, origin: CommandSettings['origin'], option: string, path: string): string {
  return resolve(origin(option) === 'command-line' ? context.cwd : context.repository.root, path);
}

function packageDirectory(context: SnapshotContext): string {
  const named = context.options['package-dir'];
  const root = realpathSync(context.repository.root);
  const wanted =
    named === undefined ? context.cwd : pathOf(context, (name) => context.origin(name), 'package-dir', named);
  let directory = relative(root, existsSync(wanted) ? realpathSync(wanted) : wanted);
  if (/^\.\.(\/|$)/.test(directory)) {
    if (named === undefined) return '';
    throw usageError('snapshot', `--package-dir names ${wanted}, which is outside the repository`);
  }
  if (named !== undefined) return directory;
  while (directory && !existsSync(join(root, directory, 'debian/changelog'))) {
    directory = dirname(directory).replace(/^\.$/, '');
  }
  return directory;
}

/** The package's file outranks the root's, and the clone's own outranks both. */
function configurationOf({ config, repository }: SnapshotContext, directory: string): Environment {
  const own = join(repository.root, directory, 'debian/gbp.conf');
  if (!directory || !existsSync(own)) return {};
  const paths = config.files.map(({ path }) => path);
  const isClones = (path: string): boolean => path.startsWith(join(repository.commonDir, '/'));
  return { GBP_CONF_FILES: [...paths.filter((path) => !isClones(path)), own, ...paths.filter(isClones)].join(':') };
}

export async function readSettings(context: SnapshotContext): Promise<Settings> {
  const directory = packageDirectory(context);
  const env = configurationOf(context, directory);
  const typed = Object.entries(context.options).filter(([name]) => context.origin(name) === 'command-line');
  const { options, origin } = env.GBP_CONF_FILES
    ? await context.settingsOf('snapshot', { env, options: Object.fromEntries(typed) })
    : { options: context.options, origin: context.origin.bind(context) };
  const named = options['output-dir'];
  const output = named === undefined ? dirname(context.repository.root) : pathOf(context, origin, 'output-dir', named);
  if (statSync(output, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new GbpError('wrong-kind-of-path', `--output-dir needs a directory, but ${output} is none`, 'Name another.');
  }
  // The results go with the build's directory, so this must not come to light after the build.
  if (!isWritableFolder(output)) {
    const message = `The results cannot go to ${output}: you may not write there`;
    throw new GbpError('destination-unwritable', message, 'Name another directory with --output-dir.');
  }
  return { options, directory, output, env };
}
