import { withAncestors } from './configurations.ts';
import { fileNameOf } from './names.ts';
import type { Trail } from './problems.ts';
import { namesArtifact, within } from './rules.ts';
import type { Artifact, Descriptor, Rule, Sought } from './types.ts';

/** One module's wish for a revision of another. */
export interface Wish extends Sought {
  readonly constraint: string;
  readonly revision: string;
  readonly force: boolean;
  readonly trail: Trail;
}

/** What one module asks of another. */
export interface Use {
  readonly caller: ResolvedModule;
  readonly configurations: readonly string[];
  readonly named: readonly Artifact[];
  readonly includes: readonly Rule[];
  readonly excludes: readonly Rule[];
}

export interface ResolvedModule {
  readonly descriptor: Descriptor;
  /** How it was first reached. */
  readonly trail: Trail;
  /** None for the root. */
  readonly uses: Use[];
  /** False once a path with no exclude is known to lead to it. */
  belowExcludes: boolean;
  /** The modules that it brings in. */
  readonly children: Set<ResolvedModule>;
  /** By id, what it asks for. */
  readonly wishes: Map<string, Wish[]>;
  /** A published module asks for it by a dynamic revision, so a later resolve could choose another. */
  floats: boolean;
}

export function newModule(descriptor: Descriptor, trail: Trail): ResolvedModule {
  const usage = { uses: [], belowExcludes: false };
  return { descriptor, trail, ...usage, children: new Set(), wishes: new Map(), floats: false };
}

/** As in Ivy, something is excluded only if every path from the root has a rule that names it. */
export function isExcludedAt(module: ResolvedModule, names: (rule: Rule) => boolean): boolean {
  const reachable = new Set([module]);
  for (const { uses, belowExcludes } of reachable) {
    if (!belowExcludes) return false;
    for (const { caller, excludes } of uses) if (!excludes.some(names)) reachable.add(caller);
  }
  return true;
}

/** One artifact for each file. */
export function distinctFiles(artifacts: readonly Artifact[]): Artifact[] {
  return [...new Map(artifacts.map((artifact) => [fileNameOf(artifact), artifact])).values()];
}

/** The module knows under which name it keeps an artifact that a dependency asks for. */
function asPublished({ artifacts }: Descriptor, asked: Artifact): Artifact {
  const alike = artifacts.filter(
    ({ name, ext, classifier }) => name === asked.name && ext === asked.ext && classifier === asked.classifier,
  );
  const { file } = alike.find(({ type }) => type === asked.type) ?? alike[0] ?? {};
  return file === undefined ? asked : { ...asked, file };
}

export function artifactsInUse(module: ResolvedModule): Artifact[] {
  const { descriptor, uses } = module;
  const naming = (artifact: Artifact): ((rule: Rule) => boolean) => {
    return (rule) => namesArtifact(rule, descriptor, artifact);
  };
  const wanted = uses.flatMap(({ configurations, named, includes }) => {
    const inherited = configurations.flatMap((name) => withAncestors(descriptor, name));
    const published = within(descriptor.artifacts, inherited);
    if (named.length + includes.length === 0) return published;
    return [
      ...named.map((each) => asPublished(descriptor, each)),
      ...published.filter((artifact) => includes.some(naming(artifact))),
    ];
  });
  return distinctFiles(wanted.filter((artifact) => !isExcludedAt(module, naming(artifact))));
}
