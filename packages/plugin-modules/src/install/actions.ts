import { join } from 'node:path';
import { isDirectory } from '@gbp-ts/core';
import { labelOf } from '../ivy/names.ts';
import { runUserCommand } from '../shell.ts';
import { categoryOf, type Contents } from './parts.ts';
import type { Instance } from './place.ts';
import { prepare } from './prepare.ts';
import type { Installation } from './types.ts';

/** Runs a module's `install` or `rollback` setting, if it has one. */
async function runStep(
  { context, config, descriptor, environment, place, log, logFile }: Installation,
  key: 'install' | 'rollback',
  module: string,
  cwd: string,
): Promise<void> {
  const command = config.settingsOf(module).command(key);
  if (!command) return;
  const title = `${key} step of ${module}`;
  const env = {
    GBP_MODULE: descriptor.name,
    GBP_MODULE_ORGANISATION: descriptor.organisation,
    GBP_MODULE_VERSION: descriptor.revision,
    GBP_INSTALL_ENV: environment,
    GBP_INSTALL_DIR: place.current,
  };
  log.info(`The ${title} is: ${command}`);
  await runUserCommand(context, { command, title, cwd, env, logFile, isLive: true });
}

export async function install(installation: Installation, contents: Contents): Promise<void> {
  const { context, store, descriptor, place, environment, log } = installation;
  const { revision } = descriptor;
  const instance = { name: place.freeName(revision), revision, previous: place.currentInstance()?.name };
  const branch = store.record(descriptor)?.source.branch;
  log.info(`Installing ${labelOf(descriptor)}${branch ? `, from the branch '${branch}',` : ''} for ${environment}`);
  const prepared = join(context.effects.temporaryDirectory(place.directory), 'instance');
  await prepare(installation, contents, prepared);
  await place.add(instance, prepared, async () => {
    for (const part of contents.parts) {
      await runStep(installation, 'install', part.descriptor.name, join(place.pathOf(instance.name), part.folder));
    }
  });
}

export async function rollBack(installation: Installation, target: Instance): Promise<void> {
  const { descriptor, place, environment, log } = installation;
  log.info(`Rolling ${environment} back to ${labelOf(descriptor)}`);
  const { shared } = categoryOf(installation, descriptor);
  const sharedFolder = join(place.pathOf(target.name), 'shared');
  if (shared && isDirectory(sharedFolder)) await runStep(installation, 'rollback', shared, sharedFolder);
  await runStep(installation, 'rollback', descriptor.name, place.pathOf(target.name));
  await place.rollBackTo(target.name);
}
