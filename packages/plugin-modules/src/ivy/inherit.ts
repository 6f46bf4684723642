import { XmlElement, XmlText } from '@rgrove/parse-xml';
import { childrenOf } from '../xml.ts';
import { splitList } from './configurations.ts';
import { ElementReader } from './elements.ts';
import { idOf } from './names.ts';
import { readDescriptor } from './parse.ts';
import type { Dependency, ModuleId } from './types.ts';

/** What an `<extends>` asks for. */
export interface Parent extends ModuleId {
  readonly constraint: string;
  /** From the folder of the `ivy.xml`. */
  readonly location: string;
  readonly parts: readonly string[];
}

export interface IvyDocument {
  readonly root: XmlElement;
  /** Names it in errors. */
  readonly file: string;
}

/** The children of each element, in the order of Ivy's schema. */
const schema: Readonly<Record<string, readonly string[]>> = {
  'ivy-module': ['info', 'configurations', 'publications', 'dependencies'],
  info: ['license', 'ivyauthor', 'repository', 'description'],
  dependencies: ['dependency', 'exclude'],
};

/** Puts elements of one name before those of that name that are there. */
function insert(into: XmlElement, elements: readonly XmlElement[]): void {
  const order = schema[into.name] ?? [];
  const earlier = order.slice(0, order.indexOf(elements[0]?.name ?? ''));
  const at = into.children.findLastIndex((node) => node instanceof XmlElement && earlier.includes(node.name)) + 1;
  const added = elements.flatMap((element) => [new XmlText('\n    '), element]);
  into.children = [...into.children.slice(0, at), ...added, ...into.children.slice(at)];
}

function addTo(root: XmlElement, section: string, elements: readonly XmlElement[]): void {
  if (elements.length > 0 && childrenOf(root, section).length === 0) insert(root, [new XmlElement(section)]);
  for (const into of childrenOf(root, section)) insert(into, elements);
}

const itemsOf = (root: XmlElement, section: string, name: string): XmlElement[] =>
  childrenOf(childrenOf(root, section)[0], name);

/**
 * Removes the `<extends>` of an `ivy.xml`, and returns them in the order in which to `inherit`.
 * @param heirs The modules that led here, each by extending the next.
 */
export function takeParents(root: XmlElement, file: string, heirs: readonly string[]): Parent[] {
  const read = new ElementReader(file);
  const elements = itemsOf(root, 'info', 'extends');
  for (const info of childrenOf(root, 'info'))
    info.children = info.children.filter((node) => !elements.some((element) => element === node));
  return elements.toReversed().map((element) => {
    const id = { organisation: read.name(element, 'organisation'), name: read.name(element, 'module') };
    if (heirs.includes(idOf(id))) read.fail(`<extends> goes round in a circle: ${[...heirs, idOf(id)].join(' -> ')}`);
    const { revision = 'latest.integration', location = '../ivy.xml', extendType = 'all' } = element.attributes;
    return { ...id, constraint: revision, location, parts: splitList(extendType.toLowerCase()) };
  });
}

export function missingParent(file: string, parent: Parent): never {
  return new ElementReader(file).fail(
    `it extends ${idOf(parent)};${parent.constraint}, which is not in the repository`,
    'Publish that module. For sources, a section of release.conf with its giturl or cvspath will also do.',
  );
}

/** Spells out what the parent's defaults say, since the heir has defaults of its own. */
function standAlone(element: XmlElement, { organisation, constraint, mappings }: Dependency, rev = constraint): void {
  const conf = mappings.map(({ from, to }) => `${from.join()}->${to.join()}`).join(';');
  Object.assign(element.attributes, { org: organisation, rev, conf });
  element.children = element.children.filter((node) => !(node instanceof XmlElement && node.name === 'conf'));
}

/** Writes into an `ivy.xml` what it takes from a parent, whose own parents are in it already. */
export function inherit(root: XmlElement, { parts }: Parent, { root: parent, file }: IvyDocument): void {
  const takes = (part: string): boolean => parts.includes(part) || parts.includes('all');
  const { organisation, dependencies } = readDescriptor(parent, file);
  const [info] = childrenOf(root, 'info');
  for (const [name, value] of Object.entries(parent.attributes))
    if (name.startsWith('xmlns:')) root.attributes[name] ??= value;

  if (info && takes('info')) info.attributes.organisation ||= organisation;
  if (takes('licenses')) addTo(root, 'info', itemsOf(parent, 'info', 'license'));
  if (takes('description') && childrenOf(info, 'description').length === 0)
    addTo(root, 'info', itemsOf(parent, 'info', 'description'));
  if (takes('configurations')) {
    const own = new Set(itemsOf(root, 'configurations', 'conf').map(({ attributes }) => attributes.name));
    const declared = itemsOf(parent, 'configurations', 'conf');
    const all = declared.length > 0 ? declared : [new XmlElement('conf', { name: 'default' })];
    addTo(
      root,
      'configurations',
      all.filter(({ attributes }) => !own.has(attributes.name)),
    );
  }
  if (takes('excludes')) addTo(root, 'dependencies', itemsOf(parent, 'dependencies', 'exclude'));
  if (!takes('dependencies')) return;
  // The heir's own revision of a dependency counts for both.
  const ownRevisions = new Map(
    itemsOf(root, 'dependencies', 'dependency').map(({ attributes: { org, name = '', rev } }) => [
      idOf({ organisation: org ?? info?.attributes.organisation ?? '', name }),
      rev,
    ]),
  );
  const elements = itemsOf(parent, 'dependencies', 'dependency');
  dependencies.forEach((each, index) => standAlone(elements[index] as XmlElement, each, ownRevisions.get(idOf(each))));
  addTo(root, 'dependencies', elements);
}

/** Adds a rule for all the modules of which the file's own rules do not speak. */
export function addConflictManager(root: XmlElement, manager: string): void {
  for (const { children } of childrenOf(root, 'dependencies')) children.push(new XmlElement('conflict', { manager }));
}
