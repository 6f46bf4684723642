import type { GbpError } from '@gbp-ts/core';
import { idOf } from './names.ts';
import { conflict, unknownManager } from './problems.ts';
import { compareRevisions, satisfies } from './revisions.ts';
import { namesModule, wholeMatch } from './rules.ts';
import type { ConflictRule, Descriptor, ModuleId } from './types.ts';
import type { ResolvedModule, Wish } from './usage.ts';

export type Manager =
  | { readonly kind: 'all' | 'strict' | 'compatible' | 'revision' | 'lexico' | 'time' }
  | { readonly kind: 'fixed'; readonly revisions: readonly string[] }
  | { readonly kind: 'regexp'; readonly regexp: string; readonly ignoresOthers: boolean };

/** What a site's settings say about conflicts. */
export interface ConflictSettings {
  readonly managers: ReadonlyMap<string, Manager>;
  /** The manager's name for a module of which no `ivy.xml` speaks. */
  managerOf(module: ModuleId): string;
}

export const usualConflictSettings: ConflictSettings = {
  managers: new Map<string, Manager>([
    ['latest-revision', { kind: 'revision' }],
    ['latest-time', { kind: 'time' }],
    ['latest-compatible', { kind: 'compatible' }],
    ['strict', { kind: 'strict' }],
    ['all', { kind: 'all' }],
  ]),
  managerOf: () => 'latest-revision',
};

export interface Verdict {
  readonly kept: readonly string[];
  /** Why each of the other revisions lost. */
  readonly reasons: ReadonlyMap<string, string>;
  readonly problem: GbpError | undefined;
}

export const revisionsOf = (wishes: readonly Wish[]): string[] => [...new Set(wishes.map(({ revision }) => revision))];

/** The revisions that stay. Nothing if the manager refuses to choose. */
function choose(manager: Manager, wishes: readonly Wish[], timeOf: (revision: string) => string): string[] | undefined {
  const revisions = revisionsOf(wishes).sort((a, b) => compareRevisions(b, a));
  if (manager.kind === 'fixed') return revisions.filter((revision) => manager.revisions.includes(revision));
  if (revisions.length < 2 || manager.kind === 'all') return revisions;
  if (manager.kind === 'strict') return undefined;
  if (manager.kind === 'regexp') {
    const keys = revisions.map((revision) => wholeMatch(manager.regexp).exec(revision)?.[1]);
    const agree = new Set(keys.filter((key) => key !== undefined)).size <= 1;
    return agree && (manager.ignoresOthers || !keys.includes(undefined)) ? revisionsOf(wishes).slice(-1) : undefined;
  }
  if (manager.kind === 'compatible') {
    const suits = (revision: string, { constraint }: Wish): boolean => satisfies(constraint, revision, () => 'release');
    const agreed = revisions.find((revision) => wishes.every((wish) => suits(revision, wish)));
    return agreed === undefined ? undefined : [agreed];
  }
  if (manager.kind === 'lexico') return revisions.sort().slice(-1);
  if (manager.kind === 'time') revisions.sort((a, b) => timeOf(b).localeCompare(timeOf(a)));
  return revisions.slice(0, 1);
}

function asksFor({ wishes }: ResolvedModule, { descriptor }: ResolvedModule): boolean {
  return wishes.get(idOf(descriptor))?.some(({ revision }) => revision === descriptor.revision) ?? false;
}

/**
 * The modules over which a module has a say. One that evicted its wish is not among them, since Ivy reaches that
 * through those that asked for it.
 */
function subordinates(root: ResolvedModule): (node: ResolvedModule) => ResolvedModule[] {
  const asked = new Set([root]);
  for (const node of asked) for (const child of node.children) if (asksFor(node, child)) asked.add(child);
  return (node) => [...node.children].filter((child) => asksFor(node, child) || !asked.has(child));
}

/**
 * Settles the wishes for one module as Ivy does: each module chooses among its own and those that won below it, and
 * the top module has the last word.
 * @param revisions What is known of the revisions that are wished for.
 */
export function settle(
  root: ResolvedModule,
  module: ModuleId,
  settings: ConflictSettings,
  revisions: ReadonlyMap<string, Descriptor | undefined>,
): Verdict {
  const id = idOf(module);
  const childrenOf = subordinates(root);
  const visited = new Set<ResolvedModule>();
  const reasons = new Map<string, string>();
  let problem: GbpError | undefined;

  function winnersAt(node: ResolvedModule, inherited: ConflictRule | undefined): readonly Wish[] {
    // Ivy goes depth first, and a module's wishes count only on the first path that reaches it.
    if (visited.has(node)) return [];
    visited.add(node);
    const rule = inherited ?? node.descriptor.conflicts.find((each) => namesModule(each, module));
    const own = node.wishes.get(id) ?? [];
    const below = childrenOf(node).flatMap((child) => winnersAt(child, rule));
    // The revisions that one module asks for and keeps stand, unless a rule or another wish reopens the matter.
    if (!rule && own.length === 0 && below.every(({ trail }) => trail.parent === below[0]?.trail.parent)) return below;
    const wishes = [...new Map([...own, ...below].map((wish) => [wish.constraint, wish])).values()];
    const name = rule?.manager ?? settings.managerOf(module);
    const manager = rule?.revisions
      ? { kind: 'fixed' as const, revisions: rule.revisions }
      : settings.managers.get(name);
    const mayForce = manager && !['fixed', 'all', 'strict', 'regexp'].includes(manager.kind);
    const forced = mayForce ? own.find(({ force }) => force) : undefined;
    const timeOf = (revision: string): string => revisions.get(revision)?.publication ?? '';
    const kept = forced ? [forced.revision] : manager && choose(manager, wishes, timeOf);
    const [first] = wishes;
    const rival = wishes.find(({ revision }) => revision !== first?.revision);
    if (!kept && first && rival)
      problem ??= manager ? conflict(id, name, first.trail, rival.trail) : unknownManager(id, name, settings.managers);
    const stays = ({ revision }: Wish): boolean => kept?.includes(revision) ?? true;
    const reason = forced ? `forced by ${idOf(node.descriptor)}` : name;
    for (const wish of wishes) if (!stays(wish)) reasons.set(wish.revision, reason);
    return wishes.filter(stays);
  }

  const kept = revisionsOf(winnersAt(root, undefined));
  return { kept, reasons, problem };
}
