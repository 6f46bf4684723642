import { throwProblems, type GbpError } from '@gbp-ts/core';
import { mappedFrom, selectConfigurations, withAncestors } from './configurations.ts';
import { idOf, labelOf } from './names.ts';
import { conflict, cycle, missingConfiguration, missingModule, type Trail } from './problems.ts';
import { isDynamic } from './revisions.ts';
import { namesModule, namesWholeModule, ruleFor, within } from './rules.ts';
import type { Dependency, Descriptor, ModuleId, Override, Rule } from './types.ts';
import { isExcludedAt, type ResolvedModule } from './usage.ts';

/** The revision that a constraint stands for. */
export type Finder = (module: ModuleId, constraint: string) => Descriptor | undefined;

export interface Resolution {
  readonly root: ResolvedModule;
  /** By id, nearest first, without the root. */
  readonly modules: ReadonlyMap<string, ResolvedModule>;
}

/** One dependency of a module, in one of that module's configurations. */
interface Edge {
  readonly caller: ResolvedModule;
  readonly configuration: string;
  readonly dependency: Dependency;
  /** Those of the modules above the caller, the root's first. */
  readonly overrides: readonly Override[];
}

function overridesOf({ overrides, dependencies }: Descriptor): Override[] {
  const forced = dependencies.filter(({ force }) => force);
  return [...overrides, ...forced.map((each) => ({ ...ruleFor(each), constraint: each.constraint }))];
}

function newModule(descriptor: Descriptor, trail: Trail): ResolvedModule {
  const usage = { configurations: new Set<string>(), uses: [], belowExcludes: false };
  return { descriptor, trail, ...usage, needs: new Set(), floats: false };
}

class Resolver implements Resolution {
  readonly root: ResolvedModule;
  readonly modules = new Map<string, ResolvedModule>();
  readonly problems = new Map<string, GbpError>();
  private edges: Edge[] = [];
  private readonly entered = new Set<string>();

  constructor(
    descriptor: Descriptor,
    private readonly find: Finder,
  ) {
    this.root = newModule(descriptor, { label: idOf(descriptor) });
  }

  run(configurations: readonly string[]): void {
    for (const configuration of configurations) this.enter(this.root, configuration, []);
    // A path that turns up later may lift an exclude, so excluded edges wait for the next round.
    for (let hasGrown = true; hasGrown;) {
      const waiting: Edge[] = [];
      for (const edge of this.edges) if (!this.follow(edge)) waiting.push(edge);
      hasGrown = waiting.length < this.edges.length;
      this.edges = waiting;
    }
  }

  private enter(caller: ResolvedModule, configuration: string, overrides: readonly Override[]): void {
    const key = JSON.stringify([caller.trail.label, configuration]);
    if (this.entered.has(key)) return;
    this.entered.add(key);
    for (const dependency of caller.descriptor.dependencies) {
      this.edges.push({ caller, configuration, dependency, overrides });
    }
  }

  /** False if the dependency is excluded. */
  private follow(edge: Edge): boolean {
    const { caller, dependency } = edge;
    const ours = withAncestors(caller.descriptor, edge.configuration);
    const wanted = ours.flatMap((own) =>
      mappedFrom(dependency.mappings, own).map((name) => name.replace(/^@/, own).replace(/^#/, edge.configuration)),
    );
    const general = within(caller.descriptor.excludes, ours);
    const names = (rule: Rule): boolean => namesWholeModule(rule, dependency);
    if (wanted.length === 0 || general.some(names) || isExcludedAt(caller, names)) return false;
    const module = this.choose(edge);
    if (!module) return true;

    const excludes = [...general, ...within(dependency.excludes, ours)];
    module.belowExcludes =
      (module.uses.length === 0 || module.belowExcludes) && (caller.belowExcludes || excludes.length > 0);
    module.uses.push({
      caller,
      named: within(dependency.artifacts, ours),
      includes: within(dependency.includes, ours),
      excludes,
    });
    const isTransitive = dependency.transitive && caller.descriptor.configurations.get(edge.configuration)?.transitive;
    for (const configuration of selectConfigurations(module.descriptor, wanted)) {
      module.configurations.add(configuration);
      if (!module.descriptor.configurations.get(configuration)?.isPublic) {
        const trail = { label: module.trail.label, parent: caller.trail };
        this.problems.set(`${trail.label} ${configuration}`, missingConfiguration(trail, configuration));
      } else if (isTransitive) {
        this.enter(module, configuration, [...edge.overrides, ...overridesOf(caller.descriptor)]);
      }
    }
    return true;
  }

  /** Chooses the dependency's revision, which must be the one chosen on every other path. */
  private choose({ caller, dependency, overrides }: Edge): ResolvedModule | undefined {
    const id = idOf(dependency);
    const { constraint } = overrides.find((rule) => namesModule(rule, dependency)) ?? dependency;
    const asked = { label: `${id};${constraint}`, parent: caller.trail };
    const isRoot = id === idOf(this.root.descriptor);
    const descriptor = isRoot ? undefined : this.find(dependency, constraint);
    if (!descriptor) {
      this.problems.set(id, isRoot ? cycle(asked) : missingModule(asked));
      return undefined;
    }
    const trail = { label: labelOf(descriptor), parent: caller.trail };
    const module = this.modules.get(id) ?? newModule(descriptor, trail);
    if (module.descriptor.revision !== descriptor.revision) {
      this.problems.set(id, conflict(id, module.trail, trail));
      return undefined;
    }
    this.modules.set(id, module);
    caller.needs.add(id);
    module.floats ||= caller !== this.root && isDynamic(constraint);
    return module;
  }
}

/** All that a module needs in these configurations. Unlike Ivy, it never settles a conflict unasked. */
export function resolve(
  descriptor: Descriptor,
  find: Finder,
  configurations: readonly string[] = [...descriptor.configurations.keys()],
): Resolution {
  const resolver = new Resolver(descriptor, find);
  resolver.run(configurations);
  throwProblems([...resolver.problems.values()]);
  return resolver;
}
