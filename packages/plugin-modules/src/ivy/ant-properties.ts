import { dirname } from 'node:path';
import type { Environment } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { parseProperties, referenceFiller, type Properties } from '../properties.ts';
import { childrenOf, readXml } from '../xml.ts';
import type { SourceTree } from './types.ts';

/** Ant runs what stands at the top of a build file before any target. */
function definitionsIn(root: XmlElement): XmlElement[] {
  const scopes = [root, ...childrenOf(root, 'target')];
  return scopes.flatMap((scope) => childrenOf(scope, 'property', 'properties', 'loadproperties'));
}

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
  const define = (name: string | undefined, value: string | undefined): void => {
    if (name !== undefined && value !== undefined && !properties.has(name)) properties.set(name, value);
  };
  const load = (file: string): void => {
    // Within one file, the last line counts.
    for (const [name, value] of new Map(parseProperties(tree.read(file) ?? Buffer.alloc(0)))) define(name, value);
  };

  for (const file of files) {
    if (!file.endsWith('.xml')) load(file);
    const bytes = file.endsWith('.xml') && tree.read(file);
    if (!bytes) continue;
    // Older build files take in shared parts as entities.
    const root = readXml(bytes, `${tree.location}/${file}`, { ignoreUndefinedEntities: true });
    define('ant.project.name', root.attributes.name);
    if (root.name === 'ivysettings') define('ivy.settings.dir', dirname(file));
    for (const { attributes } of definitionsIn(root)) {
      define(attributes.name, attributes.value ?? attributes.location);
      const other = attributes.file ?? attributes.srcFile ?? attributes.srcfile;
      if (other) load(referenceFiller(properties, env)(other));
    }
  }
  return properties;
}
