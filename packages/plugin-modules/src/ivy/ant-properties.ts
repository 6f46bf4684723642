import { dirname, join } from 'node:path';
import type { Environment } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { parseProperties, referenceFiller, type Properties } from '../properties.ts';
import { childrenOf, elementsOf, readXml } from '../xml.ts';
import { branchOf, holds } from './ant-conditions.ts';
import type { SourceTree } from './types.ts';

const definitions = ['property', 'properties', 'loadproperties', 'dirname', 'import', 'include', 'condition', 'if'];

/**
 * The properties of a module's files: Ant's build files, Ivy's settings, or Java's properties. As in Ant, the first
 * value of a name stands, and a file that is not there is skipped.
 */
export function readAntProperties(
  tree: SourceTree,
  files: readonly string[],
  given: Properties,
  env: Environment,
): Properties {
  const properties = new Map([...given, ['basedir', '.']]);
  const fill = (text: string): string => referenceFiller(properties, env)(text);
  const define = (name: string | undefined, value: string | undefined): void => {
    if (name !== undefined && value !== undefined && !properties.has(name)) properties.set(name, value);
  };
  const read = (file: string): Buffer | undefined => tree.read(join(tree.folder, file));
  const load = (file: string, prefix = ''): void => {
    const start = prefix && `${prefix.replace(/\.$/, '')}.`;
    // Within one file, the last line counts.
    for (const [name, value] of new Map(parseProperties(read(file) ?? Buffer.alloc(0)))) define(start + name, value);
  };
  const seen = new Set<string>();
  const targets: [target: XmlElement, file: string][] = [];

  const test = (condition: XmlElement | undefined): boolean | undefined => holds(condition, properties, fill);

  function run(element: XmlElement, from: string): void {
    const { name: task, attributes } = element;
    const { name, value, location, file, srcFile, srcfile, prefix, property } = attributes;
    const other = fill(file ?? srcFile ?? srcfile ?? '');
    if (task === 'if') for (const each of childrenOf(branchOf(element, test), ...definitions)) run(each, from);
    else if (task === 'condition') {
      const result = test(elementsOf(element)[0]);
      if (result !== undefined) define(property, result ? (value ?? 'true') : attributes.else);
    } else if (task === 'dirname') define(property, dirname(other));
    // An import starts at the importing file, unless a property such as ${basedir} gave it a start.
    else if (task === 'import' || task === 'include')
      open(file?.startsWith('${') && read(other) ? join(other) : join(dirname(from), other));
    else if (other) load(other, prefix);
    else define(name && fill(name), value ?? location);
  }

  function open(file: string): void {
    const bytes = !seen.has(file) && read(file);
    if (!bytes) return;
    seen.add(file);
    // Older build files take in shared parts as external entities.
    const root = readXml(bytes, `${tree.location}/${join(tree.folder, file)}`, true);
    define('ant.project.name', root.attributes.name);
    for (const name of ['ant.file', `ant.file.${root.attributes.name ?? ''}`]) define(name, file);
    if (root.name === 'ivysettings') define('ivy.settings.dir', dirname(file));
    targets.push(...childrenOf(root, 'target').map((target): [XmlElement, string] => [target, file]));
    for (const element of childrenOf(root, ...definitions)) run(element, file);
  }

  for (const file of files) {
    if (file.endsWith('.xml')) open(file);
    else load(file);
    // Ant runs what stands at the top of a build file, and of those that it imports, before any target.
    for (const [target, from] of targets.splice(0))
      for (const each of childrenOf(target, ...definitions)) run(each, from);
  }
  return properties;
}
