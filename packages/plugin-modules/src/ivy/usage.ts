import { withAncestors } from './configurations.ts';
import { fileNameOf } from './names.ts';
import type { Trail } from './problems.ts';
import { namesArtifact, within } from './rules.ts';
import type { Artifact, Descriptor, Rule } from './types.ts';

/** What one module asks of another. */
export interface Use {
  readonly caller: ResolvedModule;
  readonly named: readonly Artifact[];
  readonly includes: readonly Rule[];
  readonly excludes: readonly Rule[];
}

export interface ResolvedModule {
  readonly descriptor: Descriptor;
  /** How it was first reached. */
  readonly trail: Trail;
  readonly configurations: Set<string>;
  /** None for the root. */
  readonly uses: Use[];
  /** False once a path with no exclude is known to lead to it. */
  belowExcludes: boolean;
  /** The ids of the modules that it brings in. */
  readonly needs: Set<string>;
  /** A published module asks for it by a dynamic revision, so a later resolve could choose another. */
  floats: boolean;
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

export function artifactsInUse(module: ResolvedModule): Artifact[] {
  const { descriptor, configurations, uses } = module;
  const inherited = [...configurations].flatMap((name) => withAncestors(descriptor, name));
  const published = within(descriptor.artifacts, inherited);
  const naming = (artifact: Artifact): ((rule: Rule) => boolean) => {
    return (rule) => namesArtifact(rule, descriptor, artifact);
  };
  const wanted = uses.flatMap(({ named, includes }) => {
    if (named.length + includes.length === 0) return published;
    return [...named, ...published.filter((artifact) => includes.some(naming(artifact)))];
  });
  return distinctFiles(wanted).filter((artifact) => !isExcludedAt(module, naming(artifact)));
}
