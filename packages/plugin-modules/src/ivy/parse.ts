import type { XmlElement } from '@rgrove/parse-xml';
import { childrenOf, readXml } from '../xml.ts';
import { parseMappings } from './configurations.ts';
import { ElementReader } from './elements.ts';
import { fileNameOf } from './names.ts';
import type { Artifact, Dependency, Descriptor, Mapping, ModuleId } from './types.ts';

interface DependencyDefaults {
  readonly organisation: string;
  readonly conf?: string;
  readonly confMapping?: string;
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
  };
}

function readMappings(read: ElementReader, element: XmlElement, defaults: DependencyDefaults): Mapping[] {
  const nested = childrenOf(element, 'conf').map((conf) => {
    const mapped = childrenOf(conf, 'mapped').map((each) => read.text(each, 'name'));
    const to = [conf.attributes.mapped ?? [], mapped].flat().join();
    return to ? `${read.text(conf, 'name')}->${to}` : read.text(conf, 'name');
  });
  const own = [element.attributes.conf ?? '', ...nested].filter(Boolean).join(';');
  const text = own || (defaults.conf ?? defaults.confMapping ?? '*->*');
  if (/[[+]/.test(text)) {
    read.fail(`conf="${text}" uses a group, condition or intersection`, 'Name the configurations one by one.');
  }
  return parseMappings(text, parseMappings(defaults.confMapping ?? ''));
}

function readDependency(read: ElementReader, element: XmlElement, defaults: DependencyDefaults): Dependency {
  const name = read.name(element, 'name');
  return {
    organisation: read.name(element, 'org', defaults.organisation),
    name,
    constraint: read.text(element, 'rev'),
    mappings: readMappings(read, element, defaults),
    transitive: read.flag(element, 'transitive', true),
    force: read.flag(element, 'force', false),
    artifacts: childrenOf(element, 'artifact').map((artifact) => read.artifact(artifact, name)),
    includes: childrenOf(element, 'include').map((rule) => read.rule(rule)),
    excludes: childrenOf(element, 'exclude').map((rule) => read.rule(rule)),
  };
}

function readPublications(read: ElementReader, publications: XmlElement, module: string): Artifact[] {
  const { defaultconf } = publications.attributes;
  const artifacts = childrenOf(publications, 'artifact').map((each) => read.artifact(each, module, defaultconf));
  const types = new Map<string, string>();
  for (const artifact of artifacts) {
    const file = fileNameOf(artifact);
    if ((types.get(file) ?? artifact.type) !== artifact.type) {
      read.fail(`two artifacts would both be stored as ${file}`, 'Give one of them another name.');
    }
    types.set(file, artifact.type);
  }
  return artifacts;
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

/** @param file Names the file in errors. */
export function readDescriptor(root: XmlElement, file: string): Descriptor {
  const read: ElementReader = new ElementReader(file);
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
  const { defaultconf, defaultconfmapping } = { ...configurations?.attributes, ...dependencies?.attributes };
  const defaults = { organisation: id.organisation, conf: defaultconf, confMapping: defaultconfmapping };
  const descriptor: Descriptor = {
    ...assumed,
    status: info.attributes.status ?? 'integration',
    ...(declared.length > 0 && { configurations: new Map(declared.map((each) => [each.name, each])) }),
    ...(publications && { artifacts: readPublications(read, publications, id.name) }),
    dependencies: childrenOf(dependencies, 'dependency').map((each) => readDependency(read, each, defaults)),
    excludes: childrenOf(dependencies, 'exclude').map((rule) => read.rule(rule)),
    overrides: childrenOf(dependencies, 'override')
      .filter((rule) => rule.attributes.rev)
      .map((rule) => ({ ...read.rule(rule), constraint: read.text(rule, 'rev') })),
  };
  requireDeclaredConfigurations(read, descriptor);
  return descriptor;
}

export function parseDescriptor(bytes: Buffer, file: string): Descriptor {
  return readDescriptor(readXml(bytes, file), file);
}
