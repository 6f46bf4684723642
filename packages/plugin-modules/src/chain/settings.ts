import { dirname } from 'node:path';
import type { Context } from '@gbp-ts/core';
import type { XmlElement } from '@rgrove/parse-xml';
import { usualConflictSettings, type ConflictSettings, type Manager } from '../ivy/conflicts.ts';
import { ElementReader } from '../ivy/elements.ts';
import { namesModule } from '../ivy/rules.ts';
import { usualStatuses, type Statuses } from '../ivy/statuses.ts';
import type { ModuleId } from '../ivy/types.ts';
import { childrenOf, elementsOf } from '../xml.ts';
import type { Credentials } from './access.ts';
import { ResolverReader, type Resolver } from './resolvers.ts';
import { badSettings, readSettingsElements } from './settings-file.ts';

/** What we take from a site's `ivysettings.xml`. */
export interface IvySettings extends ConflictSettings {
  readonly statuses: Statuses;
  readonly credentials: Credentials;
  /** Where a module is looked for besides our own repository. */
  resolverOf(module: ModuleId): Resolver | undefined;
}

export const noSettings: IvySettings = {
  ...usualConflictSettings,
  statuses: usualStatuses,
  credentials: new Map(),
  resolverOf: () => undefined,
};

const strategies: Readonly<Record<string, Manager>> = {
  'latest-revision': { kind: 'revision' },
  'latest-lexico': { kind: 'lexico' },
  'latest-time': { kind: 'time' },
};

function managerOf({ name, attributes }: XmlElement): Manager | undefined {
  const { latest = 'latest-revision', regexp = '(.*)', ignoreNonMatching } = attributes;
  if (name === 'regexp-cm') return { kind: 'regexp', regexp, ignoresOthers: ignoreNonMatching === 'true' };
  if (name === 'strict-cm') return { kind: 'strict' };
  if (name === 'compatible-cm') return { kind: 'compatible' };
  return name === 'latest-cm' ? strategies[latest] : undefined;
}

export function readIvySettings({ env, log }: Context<unknown>, file: string): IvySettings {
  const elements = readSettingsElements(file, env);
  const named = (...names: string[]): XmlElement[] => elements.filter(({ name }) => names.includes(name));
  const general = Object.fromEntries(named('settings', 'conf').flatMap(({ attributes }) => Object.entries(attributes)));
  const { defaultResolver, defaultConflictManager = 'latest-revision' } = general;

  const resolvers = new ResolverReader(dirname(file), (message) => log.warn(`${file}: ${message}`));
  const declared = named('resolvers').flatMap(elementsOf);
  for (const element of declared) resolvers.read(element);
  const isDeclared = declared.some(({ attributes }) => attributes.name === defaultResolver);
  if (defaultResolver && !isDeclared && !resolvers.named.has(defaultResolver))
    throw badSettings(file, `there is no resolver '${defaultResolver}'`);

  const managers = new Map(usualConflictSettings.managers);
  for (const element of named('conflict-managers').flatMap(elementsOf)) {
    const manager = managerOf(element);
    if (manager && element.attributes.name) managers.set(element.attributes.name, manager);
  }

  const read = new ElementReader(file);
  const rules = named('modules')
    .flatMap(elementsOf)
    .map((element) => {
      const { organisation: org = '*', name: module = '*', matcher = 'exactOrRegexp' } = element.attributes;
      return { ...read.rule(element, { org, module, matcher }), settings: element.attributes };
    });
  const settingOf = (module: ModuleId, name: string): string | undefined =>
    rules.find((rule) => rule.settings[name] && namesModule(rule, module))?.settings[name];

  const statuses = childrenOf(named('statuses').at(-1), 'status').map((status) => read.text(status, 'name'));
  const logins = named('credentials').map(({ attributes: { host = '', username = '', passwd = '' } }) => {
    return [host, [username, passwd]] as const;
  });
  return {
    managers,
    statuses: statuses.length > 0 ? statuses : usualStatuses,
    credentials: new Map(logins),
    managerOf: (module) => settingOf(module, 'conflict-manager') ?? defaultConflictManager,
    resolverOf: (module) => resolvers.named.get(settingOf(module, 'resolver') ?? defaultResolver ?? ''),
  };
}
