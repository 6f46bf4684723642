import type { Eviction } from '../ivy/merge.ts';
import { idOf } from '../ivy/names.ts';
import type { Descriptor, Finder } from '../ivy/types.ts';
import type { Plan } from '../plan/plan.ts';
import type { Store } from '../store/store.ts';

export interface GraphNode {
  /** Such as `acme#app`. */
  readonly id: string;
  /** For a module that is built from its sources, that of its last release. */
  readonly revision: string | undefined;
  /** Why a release would build it. */
  readonly change: string | undefined;
  readonly needs: readonly string[];
}

export interface Graph {
  readonly modules: readonly GraphNode[];
  readonly evictions: readonly Eviction[];
}

/** A published revision and all that it needs. */
export async function publishedGraph(store: Store, descriptor: Descriptor, find?: Finder): Promise<Graph> {
  const { root, modules, evictions } = await store.resolve(descriptor, find);
  const nodes = [root, ...modules.values()].map(({ descriptor, needs }) => {
    return { id: idOf(descriptor), revision: descriptor.revision, change: undefined, needs };
  });
  return { modules: nodes, evictions };
}

/** The planned modules and all that they need. Only a module that no earlier resolve reached gets one of its own. */
export async function plannedGraph(store: Store, { modules, find }: Plan): Promise<Graph> {
  const nodes = new Map<string, GraphNode>();
  const evictions: Eviction[] = [];
  for (const { descriptor, last, change, needs, declaration } of modules.toReversed()) {
    const id = idOf(descriptor);
    const below =
      nodes.has(id) || declaration.kind === 'debian' ? undefined : await publishedGraph(store, descriptor, find);
    for (const node of below?.modules ?? []) nodes.set(node.id, nodes.get(node.id) ?? node);
    evictions.push(...(below?.evictions ?? []));
    const all = new Set([...(nodes.get(id)?.needs ?? []), ...needs.map((need) => idOf(need.descriptor))]);
    nodes.set(id, { id, revision: last?.revision, change, needs: [...all] });
  }
  return { modules: [...nodes.values()], evictions };
}
