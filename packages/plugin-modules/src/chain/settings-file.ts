import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { GbpError, readIfPresent, type Environment } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { parseProperties, referenceFiller } from '../properties.ts';
import { descendantsOf, elementsOf, readXml } from '../xml.ts';
import { builtInFolder, builtInSettings, builtInVariables } from './built-in.ts';

export function badSettings(file: string, problem: string): GbpError {
  const remedy = "Mend the file, or name another with 'ivysettings' in release.conf.";
  return new GbpError('bad-ivy-settings', `${file}: ${problem}`, remedy, { exitCode: 3 });
}

/** The top elements of an `ivysettings.xml`, with its variables filled in and the files that it includes in place. */
export function readSettingsElements(top: string, env: Environment): XmlElement[] {
  const variables = new Map(builtInVariables(env.HOME ?? homedir()));
  const given = new Set<string>();
  const fill = (text: string): string => referenceFiller(variables, env)(text);
  const define = (name: string, value: string, override = 'true'): void => {
    if (override === 'true' || !given.has(name)) variables.set(name, fill(value));
    given.add(name);
  };
  for (const name of ['basedir', 'ivy.basedir', 'ivy.conf.dir', 'ivy.settings.dir']) define(name, dirname(top));
  define('ivy.settings.file', top);
  define('ivy.settings.dir.url', pathToFileURL(dirname(top)).href);

  function read(file: string, open: readonly string[]): XmlElement[] {
    if (open.includes(file)) throw badSettings(file, 'it includes itself');
    const builtIn = file.startsWith(builtInFolder) && builtInSettings(file);
    const bytes = builtIn ? Buffer.from(builtIn) : readIfPresent(file);
    if (!bytes) throw badSettings(open.at(-1) ?? file, `there is no file ${file}`);
    const root = readXml(bytes, file);
    if (root.name !== 'ivysettings' && root.name !== 'ivyconf') throw badSettings(file, 'it needs <ivysettings>');
    const pathOf = (name: string): string => {
      if (/^https?:/.test(name)) throw badSettings(file, `${name} is not fetched: include a copy on this machine`);
      if (name.startsWith(builtInFolder)) return name;
      return name.startsWith('file:/') ? fileURLToPath(name) : resolve(dirname(file), name);
    };

    return elementsOf(root).flatMap((element) => {
      for (const { attributes } of descendantsOf(element))
        for (const [name, value] of Object.entries(attributes)) attributes[name] = fill(value);
      const { name, value, override, environment, optional, ifset, unlessset, url } = element.attributes;
      const { file: other = url } = element.attributes;
      const applies = (!ifset || variables.has(ifset)) && !variables.has(unlessset ?? '');
      if (element.name === 'property' && name && value !== undefined && applies) define(name, value, override);
      if (element.name === 'properties') {
        const lines = other ? parseProperties(readIfPresent(pathOf(other)) ?? Buffer.alloc(0)) : [];
        for (const [key, text] of lines) define(key, text, override);
        for (const [key, text = ''] of Object.entries(environment ? env : {}))
          variables.set(`${environment?.replace(/\.$/, '') ?? ''}.${key}`, text);
      }
      if (element.name !== 'include' || !other) return element;
      return optional === 'true' && !readIfPresent(pathOf(other)) ? [] : read(pathOf(other), [...open, file]);
    });
  }

  return read(top, []);
}
