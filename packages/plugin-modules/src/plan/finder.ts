import { GbpError } from '@gbp-ts/core';
import { idOf, labelOf } from '../ivy/names.ts';
import { isDynamic, satisfies } from '../ivy/revisions.ts';
import type { Descriptor, Finder } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import { lastBuild, sideBranch } from './history.ts';
import { isModule } from './load.ts';
import type { PlanRequest, SourceModule } from './types.ts';

const accepts = ({ store }: Site, constraint: string, { revision, status }: Descriptor): boolean =>
  satisfies(constraint, revision, () => status, store.statuses);

/**
 * For a module of `release.conf`, a dynamic revision means the one that this run settled on, or else its last build.
 * So a release takes no integration, and nothing from another branch, even through `latest.integration`.
 */
export function currentFinder(site: Site, request: PlanRequest, settled: ReadonlyMap<string, Descriptor>): Finder {
  const { store, config } = site;
  return async (module, constraint) => {
    if (!isDynamic(constraint) || !isModule(site, module)) return store.find(module, constraint);
    const branch = sideBranch(config.settingsOf(module.name), request.branch);
    const id = settled.get(idOf(module)) ?? lastBuild(store, module, { ...request, branch });
    const ours = id && ('status' in id ? id : store.descriptor(id));
    return ours && accepts(site, constraint, ours) ? ours : store.find(module, constraint);
  };
}

/** Gives the revisions of the module's previous release, and refuses any other. */
export async function updateFinder(site: Site, { descriptor, last }: SourceModule): Promise<Finder> {
  const { store } = site;
  if (!last) {
    const problem = `${idOf(descriptor)} has no previous release to update`;
    throw new GbpError('nothing-to-update', problem, 'Release it without --update first.');
  }
  const { modules, all, evictions } = await store.resolve(store.descriptor(last));
  const others = [...all.map((each) => each.descriptor), ...evictions];
  return async (module, constraint) => {
    const kept = modules.get(idOf(module))?.descriptor;
    if (kept && accepts(site, constraint, kept)) return kept;
    // What was kept beside it then, or lost to it, will fare the same again.
    for (const { revision } of others.filter((each) => idOf(each) === idOf(module))) {
      const other = await store.find(module, revision);
      if (other && accepts(site, constraint, other)) return other;
    }
    throw new GbpError(
      'update-changes-dependencies',
      `${idOf(descriptor)} now needs ${idOf(module)};${constraint}, but its release ${last.revision} had ` +
        (kept ? labelOf(kept) : 'no such dependency'),
      'Undo that change to ivy.xml, or release without --update.',
    );
  };
}
