import { GbpError, type Environment } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { labelOf } from '../ivy/names.ts';
import type { ModuleId, RevisionId } from '../ivy/types.ts';
import { referenceFiller } from '../properties.ts';
import { childrenOf, elementsOf } from '../xml.ts';

/** A `<dependency>`, or a `<parent>` or `<relocation>`. What the file leaves out is empty. */
export interface PomDependency extends RevisionId {
  readonly scope: string;
  readonly type: string;
  readonly classifier: string;
  readonly isOptional: boolean;
  readonly exclusions: readonly ModuleId[];
}

/** A POM with all that it inherits and imports. */
export interface Pom {
  readonly properties: ReadonlyMap<string, string>;
  readonly packaging: string;
  readonly dependencies: readonly PomDependency[];
  /** The first entry for a module counts. */
  readonly managed: readonly PomDependency[];
  readonly relocation: PomDependency | undefined;
}

export type PomReader = (id: RevisionId) => Promise<XmlElement | undefined>;

const below = (elements: readonly XmlElement[], ...path: string[]): XmlElement[] =>
  path.reduce((level, name) => level.flatMap((each) => childrenOf(each, name)), [...elements]);

function readDependency(element: XmlElement, fill: (text: string) => string): PomDependency {
  const text = (name: string, within = element): string => fill(childrenOf(within, name)[0]?.text.trim() ?? '');
  const idIn = (within: XmlElement): ModuleId => ({
    organisation: text('groupId', within),
    name: text('artifactId', within),
  });
  return {
    ...idIn(element),
    revision: text('version'),
    scope: text('scope'),
    type: text('type'),
    classifier: text('classifier'),
    isOptional: text('optional').toLowerCase() === 'true',
    exclusions: below([element], 'exclusions', 'exclusion').map(idIn),
  };
}

function coordinates(prefixes: readonly string[], id: RevisionId): [string, string][] {
  const values = Object.entries({ groupId: id.organisation, artifactId: id.name, version: id.revision });
  return prefixes.flatMap((prefix) => values.map(([name, value]): [string, string] => [prefix + name, value]));
}

/** As in Ivy, what a parent declares is filled in with the parent's own properties. */
export async function readPom(
  id: RevisionId,
  project: XmlElement,
  reader: PomReader,
  env: Environment,
  heirs: readonly string[] = [],
): Promise<Pom> {
  async function load(other: RevisionId): Promise<Pom> {
    const chain = [...heirs, labelOf(id)];
    const element = chain.includes(labelOf(other)) ? undefined : await reader(other);
    if (element) return readPom(other, element, reader, env, chain);
    const problem = `The POM of ${labelOf(id)} builds on ${labelOf(other)}, which is missing or builds on it in turn`;
    throw new GbpError('module-missing', problem, "Add a repository that has it to the site's ivysettings.xml.");
  }

  const isActive = (profile: XmlElement): boolean =>
    below([profile], 'activation', 'activeByDefault')[0]?.text.trim() === 'true';
  const parts = [project, ...below([project], 'profiles', 'profile').filter(isActive)];
  const own = below(parts, 'properties')
    .flatMap(elementsOf)
    .map(({ name, text }): [string, string] => [name, text.trim()]);
  const [parentId] = childrenOf(project, 'parent').map((each) =>
    readDependency(each, referenceFiller(new Map(own), env)),
  );
  const parent = parentId && (await load(parentId));
  const properties = new Map([
    ...(parent?.properties ?? []),
    ...own,
    ...(parentId ? coordinates(['parent.', 'project.parent.'], parentId) : []),
    ...coordinates(['project.', 'pom.', ''], id),
  ]);
  const fill = referenceFiller(properties, env);
  const dependenciesAt = (...path: string[]): PomDependency[] =>
    below(parts, ...path).map((each) => readDependency(each, fill));

  const declared = dependenciesAt('dependencyManagement', 'dependencies', 'dependency');
  const managed = [...declared.filter(({ scope }) => scope !== 'import'), ...(parent?.managed ?? [])];
  for (const each of declared) if (each.scope === 'import') managed.push(...(await load(each)).managed);
  return {
    properties,
    packaging: fill(childrenOf(project, 'packaging')[0]?.text.trim() ?? '') || 'jar',
    dependencies: [...dependenciesAt('dependencies', 'dependency'), ...(parent?.dependencies ?? [])],
    managed,
    relocation: dependenciesAt('distributionManagement', 'relocation')[0],
  };
}
