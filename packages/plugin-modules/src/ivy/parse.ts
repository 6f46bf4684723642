import type { XmlElement } from '@rgrove/parse-xml';
import { childrenOf, readXml } from '../xml.ts';
import { parseMappings, spellOut, splitList, withHeirs, withMembers } from './configurations.ts';
import { ElementReader } from './elements.ts';
import { fileNameOf } from './names.ts';
import type { Artifact, Configuration, ConflictRule, Dependency, Descriptor, Mapping, ModuleId } from './types.ts';

interface DependencyDefaults {
  readonly organisation: string;
  readonly conf?: string;
  readonly confMapping?: string;
  /** `confmappingoverride`: a configuration with no arrow stands for those that extend it too. */
  readonly overridesMapping: boolean;
  readonly configurations: readonly Configuration[];
}

/** What Ivy assumes where a module's `ivy.xml` says nothing, or there is none. */
export function defaultDescriptor({ organisation, name }: ModuleId, revision: string): Descriptor {
  return {
    organisation,
    name,
    revision,
    status: 'release',
    configurations: new Map([['default', { name: 'default', extends: [], isPublic: true, transitive: true }]]),
    artifacts: [{ name, type: 'jar', ext: 'jar', configurations: ['*'] }],
    dependencies: [],
    excludes: [],
    overrides: [],
    conflicts: [],
  };
}

/** A `<dependency>` with nothing but its name and `rev`. */
export function plainDependency({ organisation, name }: ModuleId, constraint: string): Dependency {
  const rules = { artifacts: [], includes: [], excludes: [] };
  return { organisation, name, constraint, mappings: parseMappings('*->*'), transitive: true, force: false, ...rules };
}

function readMappings(read: ElementReader, element: XmlElement, id: ModuleId, defaults: DependencyDefaults): Mapping[] {
  const nested = childrenOf(element, 'conf').map((conf) => {
    const mapped = childrenOf(conf, 'mapped').map((each) => read.text(each, 'name'));
    const to = [conf.attributes.mapped ?? [], mapped].flat().join();
    return to ? `${read.text(conf, 'name')}->${to}` : read.text(conf, 'name');
  });
  const own = [element.attributes.conf ?? '', ...nested].filter(Boolean).join(';');
  const text = own || (defaults.conf ?? defaults.confMapping ?? '*->*');
  if (text.includes('+')) read.fail(`conf="${text}" uses an intersection`, 'Name the configurations one by one.');
  const plain = (mappings: string): string => spellOut(mappings, defaults.configurations, id);
  const full = defaults.overridesMapping ? withHeirs(text, defaults.configurations) : text;
  return parseMappings(plain(full), parseMappings(plain(defaults.confMapping ?? '')));
}

function readDependency(read: ElementReader, element: XmlElement, defaults: DependencyDefaults): Dependency {
  const name = read.name(element, 'name');
  const id = { organisation: read.name(element, 'org', defaults.organisation), name };
  // Ivy puts it in the name of the POM too. So it finds none, and takes that jar with no dependencies.
  const classifier = read.classifier(element);
  const named = childrenOf(element, 'artifact').map((artifact) => read.artifact(artifact, name));
  const artifacts = classifier && named.length === 0 ? defaultDescriptor(id, '').artifacts : named;
  return {
    ...id,
    constraint: read.text(element, 'rev'),
    mappings: readMappings(read, element, id, defaults),
    transitive: !classifier && read.flag(element, 'transitive', true),
    force: read.flag(element, 'force', false),
    artifacts: artifacts.map((artifact) => ({ ...artifact, classifier: artifact.classifier ?? classifier })),
    includes: childrenOf(element, 'include').map((rule) => read.rule(rule)),
    excludes: childrenOf(element, 'exclude').map((rule) => read.rule(rule)),
  };
}

function readPublications(
  read: ElementReader,
  publications: XmlElement,
  module: string,
  own: readonly Configuration[],
): Artifact[] {
  const { defaultconf } = publications.attributes;
  const artifacts = childrenOf(publications, 'artifact').map((each): Artifact => {
    const artifact = read.artifact(each, module, defaultconf);
    return { ...artifact, configurations: withMembers(artifact.configurations, own) };
  });
  const types = new Map<string, string>();
  // A pattern with [type] keeps apart what differs in nothing else, and so must our file names.
  for (const each of artifacts.toReversed()) types.set(fileNameOf(each), each.type);
  return artifacts.map((artifact) => {
    if (types.get(fileNameOf(artifact)) === artifact.type) return artifact;
    const classifier = [artifact.classifier ?? [], artifact.type].flat().join('-');
    return { ...artifact, file: fileNameOf({ ...artifact, classifier }) };
  });
}

function readConflict(read: ElementReader, element: XmlElement): ConflictRule {
  const { rev } = element.attributes;
  const manager = rev
    ? `<conflict rev="${rev}">`
    : read.text(element, element.name === 'conflict' ? 'manager' : 'name');
  const { org = '*', module = '*', matcher } = element.attributes;
  return {
    ...read.rule(element, { org, module, ...(matcher && { matcher }) }),
    manager,
    revisions: rev ? splitList(rev) : undefined,
  };
}

function requireDeclaredConfigurations(read: ElementReader, descriptor: Descriptor): void {
  const used = [
    ...[...descriptor.configurations.values()].flatMap((configuration) => configuration.extends),
    ...descriptor.artifacts.flatMap((artifact) => artifact.configurations),
    ...descriptor.dependencies.flatMap(({ mappings }) => mappings.flatMap(({ from }) => from)),
  ];
  const unknown = used.find((name) => !/^[*%!]/.test(name) && !descriptor.configurations.has(name));
  if (unknown) read.fail(`there is no configuration '${unknown}'`, 'Declare it under <configurations>.');
}

/** Unless it validates the file, Ivy takes a `<dependency>` outside `<dependencies>` too. */
function dependenciesIn(root: XmlElement): XmlElement[] {
  return [...childrenOf(root, 'dependencies'), root].flatMap((parent) => childrenOf(parent, 'dependency'));
}

/** @param file Names the file in errors. */
export function readDescriptor(root: XmlElement, file: string): Descriptor {
  const isOldFormat = /^1\.[0-2]$/.test(root.attributes.version ?? '');
  const read: ElementReader = new ElementReader(file, isOldFormat ? 'exactOrRegexp' : 'exact');
  const [info, configurations, publications, dependencies] = [
    'info',
    'configurations',
    'publications',
    'dependencies',
  ].map((name) => childrenOf(root, name)[0]);
  if (root.name !== 'ivy-module' || !info) read.fail('it needs <ivy-module> with <info> inside');
  if (childrenOf(configurations, 'include').length > 0)
    read.fail('<include> refers to another file', 'Write its content into this one, as publishing does.');

  const id = { organisation: read.name(info, 'organisation'), name: read.name(info, 'module') };
  const assumed = defaultDescriptor(id, info.attributes.revision ?? '');
  const declared = childrenOf(configurations, 'conf').map((conf) => read.configuration(conf));
  const { defaultconf, defaultconfmapping, confmappingoverride } = {
    ...configurations?.attributes,
    ...dependencies?.attributes,
  };
  const defaults = {
    organisation: id.organisation,
    conf: defaultconf,
    confMapping: defaultconfmapping,
    overridesMapping: confmappingoverride === 'true',
    configurations: declared,
  };
  const descriptor: Descriptor = {
    ...assumed,
    status: info.attributes.status ?? 'integration',
    publication: info.attributes.publication,
    ...(declared.length > 0 && { configurations: new Map(declared.map((each) => [each.name, each])) }),
    ...(publications && { artifacts: readPublications(read, publications, id.name, declared) }),
    dependencies: dependenciesIn(root).map((each) => readDependency(read, each, defaults)),
    excludes: childrenOf(dependencies, 'exclude').map((rule) => read.rule(rule)),
    overrides: childrenOf(dependencies, 'override')
      .filter((rule) => rule.attributes.rev)
      .map((rule) => ({ ...read.rule(rule), constraint: read.text(rule, 'rev') })),
    conflicts: [
      ...childrenOf(dependencies, 'conflict'),
      ...childrenOf(childrenOf(root, 'conflicts')[0], 'manager'),
    ].map((rule) => readConflict(read, rule)),
  };
  requireDeclaredConfigurations(read, descriptor);
  return descriptor;
}

export function parseDescriptor(bytes: Buffer, file: string): Descriptor {
  return readDescriptor(readXml(bytes, file), file);
}
