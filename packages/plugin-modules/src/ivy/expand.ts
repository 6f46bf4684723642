import { dirname, join } from 'node:path';
import { XmlElement } from '@rgrove/parse-xml';
import { childrenOf, descendantsOf, readXml } from '../xml.ts';
import { ElementReader } from './elements.ts';
import type { SourceTree } from './types.ts';

/** Of `<info>`. Delivery sets or drops them, so they need no value. */
const delivered = ['revision', 'status', 'publication', 'branch'];

function referencesIn(root: XmlElement): { attributes: XmlElement['attributes']; name: string }[] {
  return descendantsOf(root).flatMap(({ name: element, attributes }) =>
    Object.entries(attributes).flatMap(([name, value]) =>
      value.includes('${') && !(element === 'info' && delivered.includes(name)) ? { attributes, name } : [],
    ),
  );
}

/** Whether an `ivy.xml` can be read without any other file. */
export function isSelfContained(root: XmlElement): boolean {
  const borrowed = [
    ...childrenOf(childrenOf(root, 'info')[0], 'extends'),
    ...childrenOf(childrenOf(root, 'configurations')[0], 'include'),
  ];
  const isNamed = childrenOf(root, 'info').every(({ attributes }) => attributes.organisation && attributes.module);
  return isNamed && borrowed.length === 0 && referencesIn(root).length === 0;
}

/** Reads an XML file of the sources with its Ant properties filled in, and its included configurations in place. */
export function readExpanded(tree: SourceTree, path: string, fill: (text: string) => string): XmlElement | undefined {
  const seen = new Set<string>();

  function expand(file: string): XmlElement | undefined {
    const bytes = seen.has(file) ? undefined : tree.read(file);
    if (!bytes) return undefined;
    seen.add(file);
    const root = readXml(bytes, `${tree.location}/${file}`);
    for (const { attributes, name } of referencesIn(root)) attributes[name] = fill(attributes[name] ?? '');
    const configurations = configurationsIn(root);
    if (!configurations) return root;
    configurations.children = configurations.children.flatMap((node) => {
      if (!(node instanceof XmlElement) || node.name !== 'include') return node;
      const included = include(node, file);
      Object.assign(configurations.attributes, included.attributes);
      return included.children;
    });
    return root;
  }

  function include(element: XmlElement, from: string): XmlElement {
    const read = new ElementReader(`${tree.location}/${from}`);
    const name = read.text(element, 'file');
    // Ivy starts at the including file. Ant's ${basedir} is the module's folder.
    const file = [join(dirname(from), name), join(tree.folder, name)].find((each) => tree.read(each));
    if (file && seen.has(file)) read.fail(`${name} is included twice`);
    const root = file === undefined ? undefined : expand(file);
    return (
      (root && configurationsIn(root)) ??
      read.fail(`the sources have no ${name} with <configurations>`, 'Commit it there, or get them by <extends>.')
    );
  }

  return expand(path);
}

function configurationsIn(root: XmlElement): XmlElement | undefined {
  return root.name === 'configurations' ? root : childrenOf(root, 'configurations')[0];
}
