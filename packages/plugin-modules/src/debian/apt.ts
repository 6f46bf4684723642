import { join } from 'node:path';
import {
  addToAptRepository,
  aptRepositoriesOf,
  formatRecord,
  readRecord,
  type AptRepository,
} from '@gbp-ts/plugin-release/api';
import { listSome } from '@gbp-ts/core';
import type { Outcome } from '../build/outcomes.ts';
import type { RevisionId } from '../ivy/types.ts';
import type { PlannedModule, PlanRequest } from '../plan/types.ts';
import type { Site } from '../site.ts';

/**
 * Each Debian module's apt repositories. Integrations and side branches get suites of their own, so that they never
 * reach those who follow the releases.
 */
export function aptTargets(
  { context }: Site,
  { status }: PlanRequest,
  modules: readonly PlannedModule[],
): Map<string, { repository: AptRepository; names: Set<string> }> {
  const branch = modules.find((module) => module.branch)?.branch?.replace(/[^\w.+-]/g, '-');
  const suffix = [branch, status === 'integration' && status].map((part) => (part ? `-${part}` : '')).join('');
  const targets = new Map<string, { repository: AptRepository; names: Set<string> }>();
  for (const { settings, declaration } of modules) {
    for (const each of declaration.kind === 'debian' ? aptRepositoriesOf(context, settings) : []) {
      const repository = { ...each, suite: each.suite + suffix };
      const target = targets.get(JSON.stringify(repository)) ?? { repository, names: new Set() };
      target.names.add(settings.name);
      targets.set(JSON.stringify(repository), target);
    }
  }
  return targets;
}

/** It lies within the apt repository, so that a new one is filled afresh. */
function noteOf({ folder, suite, component }: AptRepository, { name }: RevisionId): string {
  return join(folder, '.gbp-modules', suite, component, `${name}.ini`);
}

/** Adds each current build that an apt repository lacks. So it also completes what a killed run left undone. */
export async function publishToApt(
  site: Site,
  request: PlanRequest,
  modules: readonly PlannedModule[],
  outcomes: readonly Outcome[],
): Promise<void> {
  const { context, store } = site;
  const current = outcomes.flatMap(({ organisation, module: name, revision }) =>
    organisation && revision ? { organisation, name, revision } : [],
  );
  for (const { repository, names } of aptTargets(site, request, modules).values()) {
    const pending = current.filter(
      (id) => names.has(id.name) && readRecord(noteOf(repository, id))?.module?.revision !== id.revision,
    );
    if (pending.length === 0) continue;
    const description = `add ${listSome(pending.map(({ name }) => name))} to the suite '${repository.suite}' in ${repository.folder}`;
    await context.effects.perform(description, async () => {
      context.log.info(`[apt] ${description}`);
      const files = pending.flatMap((id) =>
        Object.keys(store.record(id)?.sha256 ?? {}).map((file) => join(store.directoryOf(id), file)),
      );
      await addToAptRepository(context, repository, files);
      for (const id of pending)
        await context.effects.writeFile(noteOf(repository, id), formatRecord({ module: { revision: id.revision } }));
    });
  }
}
