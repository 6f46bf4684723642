import { checkAll, GbpError } from '@gbp-ts/core';
import pLimit from 'p-limit';
import { idOf } from '../ivy/names.ts';
import { cycle, type Trail } from '../ivy/problems.ts';
import type { Finder } from '../ivy/resolve.ts';
import { isDynamic, satisfies } from '../ivy/revisions.ts';
import type { Dependency, Descriptor } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import { changeOf } from './change.ts';
import { currentFinder, updateFinder } from './finder.ts';
import { isModule, loadModule } from './load.ts';
import { revisionOf, stampAfter } from './stamp.ts';
import type { PlannedModule, PlanRequest, SourceModule } from './types.ts';

export interface Plan {
  /** Each after those that it needs. */
  readonly modules: readonly PlannedModule[];
  /** The dependencies as they will be, with a provisional revision for each module that changed. */
  readonly find: Finder;
}

const concurrentReads = 6;

/** Reads the roots and all that `follow` leads to, each once, and reports every failure together. */
async function loadAll(
  roots: readonly string[],
  load: (name: string) => Promise<SourceModule | undefined>,
  follow: (module: SourceModule) => readonly Dependency[],
): Promise<Map<string, SourceModule>> {
  const limit = pLimit(concurrentReads);
  const loaded = new Map<string, SourceModule>();
  const started = new Map<string, Promise<void>>();
  const start = (name: string): void => {
    if (started.has(name)) return;
    const reading = limit(async () => {
      const module = await load(name);
      if (module) loaded.set(name, module);
      for (const dependency of module ? follow(module) : []) start(dependency.name);
    });
    reading.catch(() => undefined);
    started.set(name, reading);
  };
  roots.forEach(start);
  // The map grows while we wait, and its iterator sees the additions.
  for (const reading of started.values()) await Promise.allSettled([reading]);
  await checkAll([...started.values()].map((reading) => (): Promise<void> => reading));
  return loaded;
}

/** Each module after the ones that it follows. */
function inOrder(roots: readonly SourceModule[], needsOf: (module: SourceModule) => SourceModule[]): SourceModule[] {
  const [open, done] = [new Set<SourceModule>(), new Set<SourceModule>()];
  function visit(module: SourceModule, parent?: Trail): void {
    if (done.has(module)) return;
    const trail = { label: idOf(module.descriptor), parent };
    if (open.has(module)) throw cycle(trail);
    open.add(module);
    for (const need of needsOf(module)) visit(need, trail);
    done.add(module);
  }
  for (const root of roots) visit(root);
  return [...done];
}

function unlessNoModule(error: unknown): undefined {
  if (error instanceof GbpError && error.code === 'not-a-module') return undefined;
  throw error;
}

/**
 * Works out which modules changed, in time that grows with the number of modules and dependencies.
 * @param root Without one, every module of `release.conf`.
 */
export async function makePlan(site: Site, root: string | undefined, request: PlanRequest): Promise<Plan> {
  const { status } = request;
  const revision = revisionOf(stampAfter([]), status);
  // A dependency is built from its sources only if the revision that this gives would satisfy it.
  const follow = ({ descriptor }: SourceModule): Dependency[] =>
    (request.recursive ? descriptor.dependencies : []).filter(
      ({ name, constraint }) =>
        isModule(site, name) && isDynamic(constraint) && satisfies(constraint, revision, () => status),
    );
  const names = root === undefined ? [...site.config.packages.keys()].filter((name) => isModule(site, name)) : [root];
  // A pipeline's job for a dependency follows the same rule as the recursion: it need not have the branch.
  const isDependencyJob = request.ifChanged === true && !request.recursive;
  const load = (name: string): Promise<SourceModule | undefined> => {
    const loading = loadModule(site, name, request, name === root && !isDependencyJob);
    return root === undefined ? loading.catch(unlessNoModule) : loading;
  };
  const loaded = await loadAll(names, load, follow);
  const needsOf = (module: SourceModule): SourceModule[] =>
    follow(module).flatMap(({ organisation, name }) => {
      const need = loaded.get(name);
      return need?.descriptor.organisation === organisation ? need : [];
    });
  const roots = names.flatMap((name) => loaded.get(name) ?? []);

  const settled = new Map<string, Descriptor>();
  const find = request.update && roots[0] ? updateFinder(site, roots[0]) : currentFinder(site, request, settled);
  const planned = new Map<SourceModule, PlannedModule>();
  for (const module of inOrder(roots, needsOf)) {
    const { descriptor, last } = module;
    const needs = [...new Set(needsOf(module))].flatMap((need) => planned.get(need) ?? []);
    const change = changeOf(site.store, module, find);
    planned.set(module, { ...module, needs, change });
    settled.set(idOf(descriptor), last && !change ? site.store.descriptor(last) : { ...descriptor, revision, status });
  }
  return { modules: [...planned.values()], find };
}
