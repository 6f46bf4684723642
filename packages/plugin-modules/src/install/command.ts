import { accessSync, constants, existsSync } from 'node:fs';
import { join } from 'node:path';
import { checkAll, GbpError, lstatIfPresent, usageError } from '@gbp-ts/core';
import { findReleaser } from '@gbp-ts/plugin-release/api';
import { requiredModule } from '../arguments.ts';
import { requireHost } from '../host.ts';
import type { Descriptor } from '../ivy/types.ts';
import type { ContextWith, installOptions } from '../options.ts';
import { sideBranch } from '../plan/history.ts';
import { openSite, type Site } from '../site.ts';
import { compactTime, isRecorded, writeInstallRecord } from '../store/install-record.ts';
import { ownFiles } from '../store/layout.ts';
import { withLogFile } from './log.ts';
import { Place } from './place.ts';
import { planInstall, planRollback, type Action } from './plan.ts';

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
  const { env: environment, version, branch, rollback, json } = context.options;
  const given = requiredModule(context);
  if (!environment) throw usageError(context.command, 'An install needs an environment: pass --env test, uat or prod');
  if (rollback && version) throw usageError(context.command, '--rollback takes no --version');
  if (branch && (rollback || version))
    throw usageError(context.command, '--branch takes no --version and no --rollback');
  const site = openSite(context);
  const module = site.store.moduleNamed(given);
  const settings = site.config.settingsOf(module.name);
  const root = settings.path('installdir');
  if (!root) throw settings.missing('installdir', 'the folder under which modules are installed');
  const place = new Place(join(root, module.name, environment), context.effects);
  const wanted = (): Descriptor => site.store.revisionNamed(module, version, sideBranch(settings, branch));
  const plan = async (): Promise<Action> => {
    const action = rollback ? planRollback(site, module, place) : await planInstall(site, wanted());
    requireRecordable(site, action.descriptor);
    return action;
  };
  await checkAll([
    (): void => requireHost(settings, `${environment}hosts`, `take ${module.name} for ${environment}`),
    (): void => requireOurLink(place),
    // Where there is something to tidy, even a rollback that will be refused takes the lock.
    (): unknown => (rollback && existsSync(place.current)) || plan(),
  ]);

  await context.effects.withLock(place.directory, async () => {
    await place.tidy();
    // Another run may have switched the link while we waited for the lock.
    const { name: action, descriptor, perform } = await plan();
    const { revision } = descriptor;
    const { account, host } = await findReleaser(context);
    const logFile = join(place.directory, 'logs', `${compactTime(new Date().toISOString())}-${action}.log`);
    await withLogFile(context, logFile, async (log) => {
      if (perform) await perform({ ...site, descriptor, environment, place, log, logFile });
      else log.info('The last rollback stopped after its switch: finishing it, and going back no further');
      const facts = { revision, action, environment, directory: place.current };
      const record = { ...facts, host, time: new Date().toISOString(), installer: account };
      await context.effects.perform(`record the ${action} in the repository`, async () => {
        if (perform || !isRecorded(site.store, module, record))
          await writeInstallRecord(context.effects, site.store, module, record);
        log.info(`${place.current} is now ${revision}`);
        await context.emit('module:postinstall', { organisation: module.organisation, module: module.name, ...facts });
        await place.forgetRollback();
      });
      if (json)
        context.log.printJson(
          { organisation: module.organisation, module: module.name, ...record, log: logFile },
          { nulls: true },
        );
    });
  });
}
