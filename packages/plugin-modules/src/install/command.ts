import { accessSync, constants, existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkAll, GbpError, lstatIfPresent, usageError } from '@gbp-ts/core';
import { findReleaser } from '@gbp-ts/plugin-release/api';
import { requiredModule } from '../arguments.ts';
import { requireHost } from '../host.ts';
import type { Descriptor, ModuleId } from '../ivy/types.ts';
import type { ContextWith, installOptions } from '../options.ts';
import { openSite, type Site } from '../site.ts';
import { compactTime, writeInstallRecord } from '../store/install-record.ts';
import { ownFiles } from '../store/layout.ts';
import { install, rollBack } from './actions.ts';
import { withLogFile } from './log.ts';
import { contentsOf } from './parts.ts';
import { Place } from './place.ts';
import type { Installation } from './types.ts';

interface Action {
  readonly name: 'install' | 'rollback';
  readonly descriptor: Descriptor;
  readonly perform: (installation: Installation) => Promise<void>;
}

function planInstall(site: Site, module: ModuleId, version: string | undefined): Action {
  const descriptor = site.store.revisionNamed(module, version);
  const contents = contentsOf(site, descriptor);
  return { name: 'install', descriptor, perform: (installation) => install(installation, contents) };
}

function planRollback({ store }: Site, module: ModuleId, place: Place): Action {
  const current = place.currentInstance();
  const target = place.instance(current?.previous);
  if (!target) {
    const state = current ? `no version from before ${current.revision}` : 'nothing installed';
    throw new GbpError(
      'nothing-to-roll-back',
      `${place.directory} has ${state}`,
      'Install an older release with --version.',
    );
  }
  const descriptor = store.descriptor({ ...module, revision: target.revision });
  return { name: 'rollback', descriptor, perform: (installation) => rollBack(installation, target) };
}

function requireOurLink({ current }: Place): void {
  if (lstatIfPresent(current)?.isSymbolicLink() !== false) return;
  throw new GbpError('current-not-a-link', `${current} is not a link, so an install would destroy it`, 'Move it away.');
}

/** An install that could not be recorded must not happen. */
function requireRecordable({ store }: Site, descriptor: Descriptor): void {
  const directory = store.directoryOf(descriptor);
  const folder = [join(directory, ownFiles.installs), directory].find(existsSync);
  if (folder) accessSync(folder, constants.W_OK);
}

export async function run(context: ContextWith<typeof installOptions>): Promise<void> {
  const { env: environment, version, rollback, json } = context.options;
  const given = requiredModule(context);
  if (!environment) throw usageError(context.command, 'An install needs an environment: pass --env test, uat or prod');
  if (rollback && version) throw usageError(context.command, '--rollback takes no --version');
  const site = openSite(context);
  const module = site.store.moduleNamed(given);
  const settings = site.config.settingsOf(module.name);
  const root = settings.path('installdir');
  if (!root) throw settings.missing('installdir', 'the folder under which modules are installed');
  const place = new Place(join(root, module.name, environment), context.effects);
  const plan = (): Action => (rollback ? planRollback(site, module, place) : planInstall(site, module, version));
  await checkAll([
    (): void => requireHost(settings, `${environment}hosts`, `take ${module.name} for ${environment}`),
    (): void => requireOurLink(place),
    (): void => requireRecordable(site, plan().descriptor),
  ]);

  await context.effects.withLock(place.directory, async () => {
    await place.tidy();
    // Another run may have switched the link while we waited for the lock.
    const { name: action, descriptor, perform } = plan();
    const { revision } = descriptor;
    const { account, host } = await findReleaser(context);
    const logFile = join(place.directory, 'logs', `${compactTime(new Date().toISOString())}-${action}.log`);
    await withLogFile(context, logFile, async (log) => {
      await perform({ ...site, descriptor, environment, place, log, logFile });
      const facts = { revision, action, environment, directory: place.current };
      const record = { ...facts, host, time: new Date().toISOString(), installer: account };
      await context.effects.perform(`record the ${action} in the repository`, async () => {
        await writeInstallRecord(context.effects, site.store, module, record);
        log.info(`${place.current} is now ${revision}`);
        await context.emit('module:postinstall', { organisation: module.organisation, module: module.name, ...facts });
      });
      if (json)
        context.log.printJson(
          { organisation: module.organisation, module: module.name, ...record, log: logFile },
          { nulls: true },
        );
    });
  });
}
