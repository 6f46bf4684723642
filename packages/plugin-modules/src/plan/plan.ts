import { GbpError } from '@gbp-ts/core';
import { idOf } from '../ivy/names.ts';
import { cycle, unreadableDependency, type Trail } from '../ivy/problems.ts';
import { isDynamic, satisfies } from '../ivy/revisions.ts';
import { siteStatus } from '../ivy/statuses.ts';
import type { Dependency, Descriptor, Finder } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import { changeOf } from './change.ts';
import { currentFinder, updateFinder } from './finder.ts';
import { isModule, loadModules, type Loaded } from './load.ts';
import { revisionOf, stampAfter, stampIn } from './stamp.ts';
import type { PlannedModule, PlanRequest, SourceModule } from './types.ts';

export interface Plan extends Pick<Loaded, 'unreadable'> {
  /** Each after those that it needs. */
  readonly modules: readonly PlannedModule[];
  /** The dependencies as they will be, with a provisional revision for each module that changed. */
  readonly find: Finder;
}

/**
 * Each module after the ones that it follows.
 * @param onCycle Hears of the module whose need closes a cycle.
 */
function inOrder(
  roots: readonly SourceModule[],
  needsOf: (module: SourceModule) => SourceModule[],
  onCycle: (module: SourceModule, problem: GbpError) => void,
): SourceModule[] {
  const [open, done] = [new Set<SourceModule>(), new Set<SourceModule>()];
  function visit(module: SourceModule, parent?: Trail): void {
    if (done.has(module)) return;
    const trail = { label: idOf(module.descriptor), parent };
    open.add(module);
    for (const need of needsOf(module)) {
      if (!open.has(need)) visit(need, trail);
      else onCycle(module, cycle({ label: idOf(need.descriptor), parent: trail }, need.declaration.kind === 'debian'));
    }
    open.delete(module);
    done.add(module);
  }
  for (const root of roots) visit(root);
  return [...done];
}

/**
 * Works out which modules changed, in time that grows with the number of modules and dependencies.
 * @param root Without one, every module of the site.
 */
export async function makePlan(site: Site, root: string | undefined, request: PlanRequest): Promise<Plan> {
  const { statuses } = site.store;
  const status = siteStatus(statuses, request.status);
  const present = revisionOf(stampAfter([]), request.status);
  // A dependency is built from its sources only if the revision that this gives would satisfy it.
  const isFollowed = (dependency: Dependency): boolean =>
    isModule(site, dependency) &&
    isDynamic(dependency.constraint) &&
    satisfies(dependency.constraint, present, () => status, statuses);
  const follow = ({ descriptor }: SourceModule): Dependency[] =>
    request.recursive ? descriptor.dependencies.filter(isFollowed) : [];
  const { modules: loaded, unreadable } = await loadModules(site, root, request, follow);
  const needsOf = (module: SourceModule): SourceModule[] =>
    follow(module).flatMap(({ organisation, name }) => {
      const need = loaded.get(name);
      return need?.descriptor.organisation === organisation ? need : [];
    });
  const roots = (root === undefined ? [...site.modules().keys()] : [root]).flatMap((name) => loaded.get(name) ?? []);
  const problems = new Map<SourceModule, GbpError>();
  function refuse(module: SourceModule, problem: unknown): undefined {
    if (!request.keepGoing || !(problem instanceof GbpError)) throw problem;
    problems.set(module, problem);
    return undefined;
  }

  // Within the second of the last build, the present would pass for that build's revision.
  const taken = [...loaded.values()].flatMap(({ last }) => (last ? stampIn(last.revision) : []));
  const revision = revisionOf(stampAfter(taken), request.status);
  const settled = new Map<string, Descriptor>();
  const find = request.update && roots[0] ? await updateFinder(site, roots[0]) : currentFinder(site, request, settled);
  const planned = new Map<SourceModule, PlannedModule>();
  for (const module of inOrder(roots, needsOf, refuse)) {
    const { descriptor, last } = module;
    const lost = follow(module).find(({ name }) => unreadable.has(name));
    if (lost) refuse(module, unreadableDependency(descriptor.name, lost.name));
    const needs = [...new Set(needsOf(module))].flatMap((need) => planned.get(need) ?? []);
    const found = await changeOf(site.store, module, find).catch((error: unknown) => refuse(module, error));
    const problem = problems.get(module);
    const change = found ?? (problem && 'it cannot be planned');
    planned.set(module, { ...module, needs, change, problem });
    settled.set(idOf(descriptor), last && !change ? site.store.descriptor(last) : { ...descriptor, revision, status });
  }
  return { modules: [...planned.values()], find, unreadable };
}
