import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  findProgram,
  GbpError,
  missingProgram,
  splitShell,
  type Commands,
  type Context,
  type Environment,
} from '@gbp-ts/core';
import type { BuildpackageResult } from '@gbp-ts/plugin-buildpackage';
import type { Settings } from '@gbp-ts/plugin-release/api';
import type { ModuleJob } from '../build/types.ts';
import { localRepositoryOf } from '../git.ts';

type Options = Partial<Commands['buildpackage']['options']>;

const chrootBuilders = ['sbuild', 'pbuilder', 'cowbuilder', 'qemubuilder'];

/** A `build` for the whole site is meant for its Ivy modules. */
function builderOf(settings: Settings): string | undefined {
  return settings.command(settings.hasOwn('build') ? 'build' : 'builder');
}

export function requireBuilder({ env }: Context<unknown>, settings: Settings): void {
  const builder = builderOf(settings) ?? '';
  const PATH = `${env.PATH ?? ''}:/usr/sbin`;
  if (chrootBuilders.includes(builder) && !findProgram(builder, { PATH })) throw missingProgram(builder);
}

/** What `release.conf` says. The rest is up to the package's `gbp.conf`. */
function optionsOf(settings: Settings): Options {
  const builder = builderOf(settings);
  const target = { dist: settings.get('dist'), arch: settings.get('arch') };
  if (builder === undefined) return target;
  const [sbuild, qemubuilder] = [builder === 'sbuild', builder === 'qemubuilder'];
  const switches = { sbuild, qemubuilder, pbuilder: builder === 'pbuilder' || builder === 'cowbuilder' };
  return { ...target, ...switches, ...(!chrootBuilders.includes(builder) && { builder }) };
}

export const resultsOf = ({ folders }: ModuleJob): string => join(dirname(folders.sources), '.results');
export const packagesOf = ({ folders }: ModuleJob): string => join(dirname(folders.sources), '.packages');

/** Runs `gbp buildpackage` in the job's checkout. */
export async function buildPackage(job: ModuleJob, variables: Environment): Promise<BuildpackageResult> {
  const { run, module, folders, logFile } = job;
  const { settings } = module;
  const checkout = await run.context.enter(folders.sources);
  try {
    const chosen = optionsOf(settings);
    const { options: configured, origin } = await checkout.settingsOf('buildpackage', { options: chosen });
    const isDebuild =
      origin('builder') === 'default' && !configured.sbuild && !configured.pbuilder && !configured.qemubuilder;
    // Nobody is there to sign. A fresh export needs no cleaning, which would need the build dependencies on this host.
    // Without a terminal, sbuild would say why it failed only in its log, which goes with the workspace.
    const usual = isDebuild ? ['-us', '-uc'] : configured.sbuild ? ['--no-clean-source', '--verbose'] : [];
    const args = [...usual, ...splitShell(settings.command('builderargs') ?? '')];
    const local = localRepositoryOf(settings);
    const options: Options = {
      ...chosen,
      ...{ export: 'HEAD', 'export-dir': resultsOf(job), 'ignore-branch': true, 'ignore-new': true },
      // Tarballs are where they would be for a build in the module's own checkout.
      'tarball-dir':
        local && existsSync(join(local, '.git')) ? resolve(local, configured['tarball-dir'] || '..') : undefined,
      'extra-packages': module.descriptor.dependencies.length > 0 ? packagesOf(job) : undefined,
      'builder-log': logFile,
    };
    const env = { ...variables, ...(chosen.pbuilder && { BUILDER: builderOf(settings) }) };
    const { log: ours } = run.context;
    const log = {
      info: (message: string): void => ours.debug(message),
      // A failed export does not stay here: it goes with the workspace.
      warn: (message: string): void => ours[message.startsWith('The export stays') ? 'debug' : 'warn'](message),
    };
    const result = await checkout.runCommand('buildpackage', { options, args, env, log });
    if (result.files.some((file) => /\.(u?deb|dsc)$/.test(file))) return result;
    const remedy = "Check 'builder' in release.conf or gbp.conf: it must leave its results beside the source tree.";
    throw new GbpError('artifact-not-built', `The build of ${job.id.name} left no Debian package`, remedy);
  } finally {
    checkout.leave();
  }
}
