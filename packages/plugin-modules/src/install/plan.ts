import { GbpError } from '@gbp-ts/core';
import type { Descriptor, ModuleId } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import { install, rollBack } from './actions.ts';
import { contentsOf } from './parts.ts';
import type { Place } from './place.ts';
import type { Installation } from './types.ts';

export interface Action {
  readonly name: 'install' | 'rollback';
  readonly descriptor: Descriptor;
  /** Absent if an earlier run got as far as the switch. */
  readonly perform?: (installation: Installation) => Promise<void>;
}

export async function planInstall(site: Site, descriptor: Descriptor): Promise<Action> {
  const contents = await contentsOf(site, descriptor);
  return { name: 'install', descriptor, perform: (installation) => install(installation, contents) };
}

export function planRollback({ store }: Site, module: ModuleId, place: Place): Action {
  const reached = place.unfinishedRollback();
  if (reached) return { name: 'rollback', descriptor: store.descriptor({ ...module, revision: reached.revision }) };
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
