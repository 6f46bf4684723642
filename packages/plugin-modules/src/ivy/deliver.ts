import { XmlElement, XmlText } from '@rgrove/parse-xml';
import { childrenOf, printXml, readXml } from '../xml.ts';
import { idOf } from './names.ts';
import type { Resolution } from './merge.ts';
import { isDynamic } from './revisions.ts';

interface Delivery {
  readonly revision: string;
  readonly status: string;
  /** As `20070604134307`. */
  readonly publication: string;
}

/** The schema wants overrides after the excludes and before the conflict managers. The first that matches counts. */
function addOverrides(dependencies: XmlElement, { modules }: Resolution): void {
  const floating = [...modules.values()].filter(({ floats }) => floats);
  const overrides = floating.flatMap(({ descriptor: { organisation, name, revision } }) => [
    new XmlText('\n    '),
    new XmlElement('override', { org: organisation, module: name, rev: revision }),
  ]);
  const last = dependencies.children.findLastIndex(
    (node) => node instanceof XmlElement && ['dependency', 'exclude'].includes(node.name),
  );
  dependencies.children.splice(last + 1, 0, ...overrides);
}

/**
 * A module's `ivy.xml` as it is published: every dynamic revision is made static, and one that a dependency's own
 * file leaves dynamic gets an override. Whatever else the file says is kept.
 */
export function deliver(source: Buffer, delivery: Delivery, resolution: Resolution): string {
  const root = readXml(source, 'ivy.xml');
  for (const info of childrenOf(root, 'info')) {
    Object.assign(info.attributes, delivery);
    // The layout has no folder for a branch, and Ivy refuses a module whose branch it did not ask for.
    delete info.attributes.branch;
  }
  const strays = childrenOf(root, 'dependency');
  root.children = root.children.filter((node) => !strays.some((stray) => stray === node));
  if (strays.length > 0 && childrenOf(root, 'dependencies').length === 0)
    root.children.push(new XmlElement('dependencies'));
  childrenOf(root, 'dependencies')
    .at(-1)
    ?.children.push(...strays);
  for (const dependencies of childrenOf(root, 'dependencies')) {
    for (const { attributes } of childrenOf(dependencies, 'dependency')) {
      const { org = resolution.root.descriptor.organisation, name = '', rev = '' } = attributes;
      const id = idOf({ organisation: org.trim(), name: name.trim() });
      const wish = resolution.wishes.find((each) => idOf(each) === id && each.constraint === rev.trim());
      if (wish && isDynamic(wish.constraint)) Object.assign(attributes, { rev: wish.revision, revConstraint: rev });
    }
    addOverrides(dependencies, resolution);
  }
  return `<?xml version="1.0" encoding="UTF-8"?>\n${printXml(root)}\n`;
}
