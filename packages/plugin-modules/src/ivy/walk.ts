import { GbpError } from '@gbp-ts/core';
import { mappedFrom, selectConfigurations, withAncestors } from './configurations.ts';
import { idOf, labelOf } from './names.ts';
import { cycle, missingConfiguration, missingModule, type Trail } from './problems.ts';
import { isDynamic } from './revisions.ts';
import { namesModule, namesWholeModule, within } from './rules.ts';
import type { Dependency, Descriptor, Finder, Override, Rule } from './types.ts';
import { isExcludedAt, newModule, type ResolvedModule, type Wish } from './usage.ts';

/** One dependency of a module, in one of that module's configurations. */
interface Edge {
  readonly caller: ResolvedModule;
  readonly configuration: string;
  readonly dependency: Dependency;
  /** Those of the modules above the caller, the root's first. */
  readonly overrides: readonly Override[];
}

/** By id, the revisions that stand for a module, whichever is wished for. */
export type Choices = Map<string, readonly string[]>;

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** One pass over the dependencies of one configuration. A module that `choices` lacks gets the first wish for it. */
export class Walk {
  readonly root: ResolvedModule;
  /** By label, nearest first, without the root. */
  readonly modules = new Map<string, ResolvedModule>();
  /** By id. */
  readonly wishes = new Map<string, Wish[]>();
  readonly problems = new Map<string, GbpError>();
  private edges: Edge[] = [];
  /** A module that evicted a wish is entered last, so that it gets the overrides of a path that asks for it. */
  private readonly postponed: Parameters<Walk['enter']>[] = [];
  private readonly entered = new Set<string>();

  constructor(
    descriptor: Descriptor,
    private readonly find: Finder,
    readonly choices: Choices,
  ) {
    this.root = newModule(descriptor, { label: idOf(descriptor) });
  }

  async run(configuration: string): Promise<void> {
    this.enter(this.root, configuration, []);
    // A path that turns up later may lift an exclude, so excluded edges wait for the next round.
    for (let hasGrown = true; hasGrown;) {
      const waiting: Edge[] = [];
      for (const edge of this.edges) if (!(await this.follow(edge))) waiting.push(edge);
      hasGrown = waiting.length < this.edges.length;
      this.edges = waiting;
      for (const entry of this.postponed.splice(0)) this.enter(...entry);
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
  private async follow(edge: Edge): Promise<boolean> {
    const { caller, dependency } = edge;
    const ours = withAncestors(caller.descriptor, edge.configuration);
    const wanted = ours.flatMap((own) =>
      mappedFrom(dependency.mappings, own).map((name) => name.replace(/^@/, own).replace(/^#/, edge.configuration)),
    );
    const general = within(caller.descriptor.excludes, ours);
    const names = (rule: Rule): boolean => namesWholeModule(rule, dependency);
    if (wanted.length === 0 || general.some(names) || isExcludedAt(caller, names)) return false;
    const wish = await this.wishOf(edge);
    const module = wish && (await this.choose(caller, wish));
    if (!module) return true;

    const excludes = [...general, ...within(dependency.excludes, ours)];
    module.belowExcludes =
      (module.uses.length === 0 || module.belowExcludes) && (caller.belowExcludes || excludes.length > 0);
    const [named, includes] = [within(dependency.artifacts, ours), within(dependency.includes, ours)];
    const configurations: string[] = [];
    module.uses.push({ caller, configurations, named, includes, excludes });
    const isTransitive = dependency.transitive && caller.descriptor.configurations.get(edge.configuration)?.transitive;
    const isAsked = wish.revision === module.descriptor.revision;
    const overrides = [...edge.overrides, ...caller.descriptor.overrides];
    for (const configuration of selectConfigurations(module.descriptor, wanted)) {
      if (module.descriptor.configurations.get(configuration)?.isPublic) {
        configurations.push(configuration);
        if (isTransitive && isAsked) this.enter(module, configuration, overrides);
        else if (isTransitive) this.postponed.push([module, configuration, overrides]);
      } else if (isAsked) {
        const trail = { label: module.trail.label, parent: caller.trail };
        this.problems.set(`${trail.label} ${configuration}`, missingConfiguration(trail, configuration));
      }
    }
    return true;
  }

  private async wishOf({ caller, dependency, overrides }: Edge): Promise<Wish | undefined> {
    const { organisation, name, force, artifacts } = dependency;
    const id = idOf(dependency);
    const { constraint } = overrides.find((rule) => namesModule(rule, dependency)) ?? dependency;
    const asked = { label: `${id};${constraint}`, parent: caller.trail };
    // As in Ivy, the top module takes the place of any revision of itself that its dependencies need.
    if (id === idOf(this.root.descriptor) && (caller !== this.root || isDynamic(constraint))) {
      if (isDynamic(constraint)) this.problems.set(id, cycle(asked));
      return undefined;
    }
    const revision = isDynamic(constraint) ? (await this.lookUp(dependency, constraint, asked))?.revision : constraint;
    if (revision === undefined) return undefined;
    const trail = { label: `${id};${revision}`, parent: caller.trail };
    const wish = { organisation, name, artifacts, constraint, revision, force, trail };
    append(this.wishes, id, wish);
    append(caller.wishes, id, wish);
    return wish;
  }

  private async choose(caller: ResolvedModule, wish: Wish): Promise<ResolvedModule | undefined> {
    const id = idOf(wish);
    const chosen = this.choices.get(id) ?? [wish.revision];
    this.choices.set(id, chosen);
    const revision = chosen.includes(wish.revision) ? wish.revision : chosen[0];
    if (revision === undefined) return undefined;
    const trail = { label: labelOf({ ...wish, revision }), parent: caller.trail };
    let module = this.modules.get(trail.label);
    if (!module) {
      const descriptor = await this.lookUp(wish, revision, trail);
      if (!descriptor) return undefined;
      this.modules.set(trail.label, (module = newModule(descriptor, trail)));
    }
    caller.children.add(module);
    module.floats ||= caller !== this.root && isDynamic(wish.constraint);
    return module;
  }

  /** A failure is only noted, since the module that led to it may yet be evicted. */
  private async lookUp(module: Wish | Dependency, constraint: string, trail: Trail): Promise<Descriptor | undefined> {
    try {
      const descriptor = await this.find(module, constraint);
      if (!descriptor) this.problems.set(idOf(module), missingModule(trail));
      return descriptor;
    } catch (error) {
      if (!(error instanceof GbpError)) throw error;
      this.problems.set(idOf(module), error);
      return undefined;
    }
  }
}
