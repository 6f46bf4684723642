import { throwProblems, type GbpError } from '@gbp-ts/core';
import { revisionsOf, settle, usualConflictSettings, type ConflictSettings } from './conflicts.ts';
import { mergeConfigurations, type Eviction, type Resolution, type Settled } from './merge.ts';
import { idOf, labelOf } from './names.ts';
import { namesModule } from './rules.ts';
import type { Descriptor, Finder } from './types.ts';
import { Walk, type Choices } from './walk.ts';

interface Round {
  readonly choices: Choices;
  readonly evictions: Eviction[];
  readonly problems: GbpError[];
}

/** Settles the conflicts that one walk came across. */
async function judge(walk: Walk, find: Finder, settings: ConflictSettings): Promise<Round> {
  const round: Round = { choices: new Map(), evictions: [], problems: [] };
  const rules = [walk.root, ...walk.modules.values()].flatMap(({ descriptor }) => descriptor.conflicts);
  for (const [id, wishes] of walk.wishes) {
    const [module] = wishes;
    const revisions = revisionsOf(wishes);
    round.choices.set(id, revisions);
    const own = rules.filter((rule) => module && namesModule(rule, module));
    if (!module || (revisions.length < 2 && !own.some((rule) => rule.revisions))) continue;

    const names = [settings.managerOf(module), ...own.map(({ manager }) => manager)];
    const known = new Map<string, Descriptor | undefined>();
    if (names.some((name) => settings.managers.get(name)?.kind === 'time'))
      for (const revision of revisions) known.set(revision, await find(module, revision));
    const { kept, reasons, problem } = settle(walk.root, module, settings, known);
    round.choices.set(id, kept);
    if (problem) round.problems.push(problem);
    for (const { organisation, name, revision, trail } of wishes.filter(({ revision }) => !kept.includes(revision))) {
      const facts = { reason: reasons.get(revision) ?? '', wantedBy: trail.parent?.label ?? '' };
      round.evictions.push({ organisation, name, revision, winner: kept[0], ...facts });
    }
  }
  return round;
}

const fingerprint = (choices: Choices): string => JSON.stringify([...choices].sort());

/** An eviction changes what is needed below it, so the walk is repeated until the choices stay as they are. */
async function resolveConfiguration(
  descriptor: Descriptor,
  configuration: string,
  find: Finder,
  settings: ConflictSettings,
): Promise<Settled & { readonly problems: GbpError[] }> {
  const tried = new Set<string>();
  for (let choices: Choices = new Map(); ;) {
    const walk = new Walk(descriptor, find, choices);
    await walk.run(configuration);
    tried.add(fingerprint(new Map([...walk.choices].filter(([id]) => walk.wishes.has(id)))));
    const round = await judge(walk, find, settings);
    choices = round.choices;
    if (!tried.has(fingerprint(choices))) continue;
    return {
      configuration,
      walk,
      evictions: round.evictions,
      problems: [...walk.problems.values(), ...round.problems],
    };
  }
}

/** A revision that a dynamic one led to is known by its own name too, even if it is yet to be published. */
function remembering(find: Finder): Finder {
  const known = new Map<string, Descriptor>();
  return async (module, constraint) => {
    const found = known.get(`${idOf(module)};${constraint}`) ?? (await find(module, constraint));
    if (found) known.set(labelOf(found), found);
    return found;
  };
}

export interface ResolveOptions {
  /** All of the module's, unless given. */
  readonly configurations?: readonly string[] | undefined;
  readonly settings?: ConflictSettings;
}

/** All that a module needs. As in Ivy, each configuration settles its conflicts by itself. */
export async function resolve(descriptor: Descriptor, find: Finder, options: ResolveOptions = {}): Promise<Resolution> {
  const { configurations = [...descriptor.configurations.keys()], settings = usualConflictSettings } = options;
  const finder = remembering(find);
  const results = [];
  for (const each of configurations) results.push(await resolveConfiguration(descriptor, each, finder, settings));
  const problems = results.flatMap((result) => result.problems);
  throwProblems([...new Map(problems.map((problem) => [problem.message, problem])).values()]);
  return mergeConfigurations(descriptor, results);
}

export function describeEviction({ revision, winner, reason, wantedBy, ...module }: Eviction): string {
  const outcome = winner === undefined ? 'is evicted' : `is evicted by ${winner}`;
  return `${idOf(module)};${revision}, which ${wantedBy} asks for, ${outcome} (${reason})`;
}
