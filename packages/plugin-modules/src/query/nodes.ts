import { idOf } from '../ivy/names.ts';
import { resolve, type Finder } from '../ivy/resolve.ts';
import type { Descriptor } from '../ivy/types.ts';
import type { Plan } from '../plan/plan.ts';

export interface GraphNode {
  /** Such as `acme#app`. */
  readonly id: string;
  /** For a module that is built from its sources, that of its last release. */
  readonly revision: string | undefined;
  /** Why a release would build it. */
  readonly change: string | undefined;
  readonly needs: readonly string[];
}

/** A published revision and all that it needs. */
export function publishedNodes(descriptor: Descriptor, find: Finder): GraphNode[] {
  const { root, modules } = resolve(descriptor, find);
  return [root, ...modules.values()].map(({ descriptor, needs }) => {
    return { id: idOf(descriptor), revision: descriptor.revision, change: undefined, needs: [...needs] };
  });
}

/** The planned modules and all that they need. Only a module that no earlier resolve reached gets one of its own. */
export function plannedNodes({ modules, find }: Plan): GraphNode[] {
  const nodes = new Map<string, GraphNode>();
  for (const { descriptor, last, change, needs } of modules.toReversed()) {
    const id = idOf(descriptor);
    for (const node of nodes.has(id) ? [] : publishedNodes(descriptor, find))
      nodes.set(node.id, nodes.get(node.id) ?? node);
    const all = new Set([...(nodes.get(id)?.needs ?? []), ...needs.map((need) => idOf(need.descriptor))]);
    nodes.set(id, { id, revision: last?.revision, change, needs: [...all] });
  }
  return [...nodes.values()];
}
