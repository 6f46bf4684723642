import { idOf, labelOf } from './names.ts';
import { compareRevisions } from './revisions.ts';
import type { Artifact, Descriptor, RevisionId } from './types.ts';
import { artifactsInUse, distinctFiles, type ResolvedModule, type Wish } from './usage.ts';
import type { Walk } from './walk.ts';

/** A revision that was asked for, and lost a conflict. */
export interface Eviction extends RevisionId {
  /** Nothing if a `<conflict rev>` left no revision at all. */
  readonly winner: string | undefined;
  /** The conflict manager's name, or the like. */
  readonly reason: string;
  readonly wantedBy: string;
}

/** One configuration, resolved. */
export interface Settled {
  readonly configuration: string;
  readonly walk: Walk;
  readonly evictions: readonly Eviction[];
}

export interface Resolved {
  readonly descriptor: Descriptor;
  readonly artifacts: readonly Artifact[];
  /** The ids of the modules that it brings in. */
  readonly needs: readonly string[];
  /** A published module asks for it by a dynamic revision, so a later resolve could choose another. */
  readonly floats: boolean;
}

export interface Resolution {
  readonly root: Resolved;
  /** By id, nearest first, without the root. */
  readonly modules: ReadonlyMap<string, Resolved>;
  /** The same, and after them the further revisions that the conflict manager `all` or the retrieve pattern keeps. */
  readonly all: readonly Resolved[];
  /** What one of the root's configurations needs by itself. */
  inConfiguration(name: string): Resolved[];
  /** What the root's own dependencies stand for, before any eviction. */
  readonly wishes: readonly Wish[];
  readonly evictions: readonly Eviction[];
}

function merged(descriptor: Descriptor, uses: readonly ResolvedModule[], isAlone: boolean): Resolved {
  return {
    descriptor,
    artifacts: distinctFiles(uses.flatMap(artifactsInUse)),
    needs: [...new Set(uses.flatMap(({ children }) => [...children].map((child) => idOf(child.descriptor))))],
    floats: isAlone && uses.some(({ floats }) => floats),
  };
}

/**
 * One `lib/` serves all configurations. Where they differ, it gets the revision that is forced, or else the latest.
 * A retrieve pattern that tells them apart gets each.
 */
export function mergeConfigurations(descriptor: Descriptor, results: readonly Settled[]): Resolution {
  const wishes = results.flatMap(({ walk }) => [...walk.root.wishes.values()].flat());
  const forced = new Set(wishes.filter(({ force }) => force).map(labelOf));
  const evictions = results.flatMap((result) => result.evictions);
  const found = new Map<string, { result: Settled; module: ResolvedModule }[]>();
  for (const result of results) {
    for (const module of result.walk.modules.values()) {
      const id = idOf(module.descriptor);
      found.set(id, [...(found.get(id) ?? []), { result, module }]);
    }
  }
  const hasRoom = /\[(conf|revision)\]/.test(descriptor.retrievePattern ?? '');
  const modules = new Map<string, Resolved>();
  const further: Resolved[] = [];
  for (const [id, uses] of found) {
    const revisions = [...new Map(uses.map(({ module }) => [module.descriptor.revision, module.descriptor])).values()];
    const priority = (each: Descriptor): number => Number(forced.has(labelOf(each)));
    revisions.sort((a, b) => priority(b) - priority(a) || compareRevisions(b.revision, a.revision));
    const keepsSeveral = hasRoom ? revisions.length > 1 : new Set(uses.map(({ result }) => result)).size < uses.length;
    for (const each of revisions) {
      const own = uses.filter(({ module }) => module.descriptor.revision === each.revision).map(({ module }) => module);
      const { organisation, name, revision } = each;
      const winner = modules.get(id)?.descriptor.revision;
      const lost = { winner, reason: 'another configuration needs that', wantedBy: own[0]?.trail.parent?.label ?? '' };
      if (winner === undefined) modules.set(id, merged(each, own, !keepsSeveral));
      else if (keepsSeveral) further.push(merged(each, own, false));
      else evictions.push({ organisation, name, revision, ...lost });
    }
  }
  const all = [...modules.values(), ...further];
  const stays = new Set(all.map((each) => labelOf(each.descriptor)));
  const lost = evictions.filter((eviction) => !stays.has(labelOf(eviction)));
  const roots = results.map(({ walk }) => walk.root);
  const distinct = [...new Map(lost.toReversed().map((eviction) => [labelOf(eviction), eviction])).values()];
  const inConfiguration = (name: string): Resolved[] =>
    results
      .flatMap(({ configuration, walk }) => (configuration === name ? [...walk.modules.values()] : []))
      .map((module) => merged(module.descriptor, [module], true));
  return {
    root: merged(descriptor, roots, true),
    modules,
    all,
    inConfiguration,
    wishes,
    evictions: distinct.reverse(),
  };
}
