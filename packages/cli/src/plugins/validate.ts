import { GbpError, nearest, type Plugin } from '@gbp-ts/core';
import { checkApiVersion } from './built-in.ts';

type Fields = Readonly<Record<string, unknown>>;

const pluginKeys = ['name', 'apiVersion', 'options', 'commands', 'hooks', 'contributes'];
const optionTypes = ['boolean', 'string', 'path', 'integer', 'list', 'choice', 'tristate'];

const fieldsOf = (value: unknown): Fields => Object(value) as Fields;

/** What is wrong with the members of a table. `faultOf` returns what one lacks. */
function faultsIn(kind: string, table: unknown, faultOf: (member: Fields, name: string) => string | false): string[] {
  if (table !== undefined && (typeof table !== 'object' || Array.isArray(table))) return [`its ${kind}s are no object`];
  return Object.entries(fieldsOf(table)).flatMap(([name, member]) => {
    const fault = faultOf(fieldsOf(member), name);
    return fault ? [`the ${kind} '${name}' needs ${fault}`] : [];
  });
}

function optionFault({ type, description, choices }: Fields, name: string): string | false {
  if (!/^[a-z\d][a-z\d_-]*$/.test(name)) return 'a name of small letters, digits and dashes';
  if (!optionTypes.includes(type as string)) return `one of the types ${optionTypes.join(', ')}`;
  if (type === 'choice' && !Array.isArray(choices)) return 'its choices';
  return typeof description !== 'string' && 'a description';
}

function commandFault({ summary, run }: Fields, name: string): string | false {
  if (!/^\w[\w-]*( \w[\w-]*)?$/.test(name)) return 'a name of one or two words';
  if (['help', 'version', 'list-cmds'].includes(name)) return 'a name that gbp does not use';
  if (typeof run !== 'function') return 'a run function';
  return typeof summary !== 'string' && 'a summary';
}

function listenerFault(listener: Fields, event: string): string | false {
  if (!event.includes(':')) return "a name such as 'buildpackage:postbuild'";
  return typeof listener !== 'function' && typeof listener.run !== 'function' && 'a function';
}

function faultsOf(plugin: Fields): string[] {
  const misspelt = Object.keys(plugin).flatMap((key) => {
    const meant = pluginKeys.includes(key) ? undefined : nearest(key, pluginKeys);
    return meant ? [`'${key}' should be '${meant}'`] : [];
  });
  const optionTables = [plugin, ...Object.values(fieldsOf(plugin.commands))].map((owner) => fieldsOf(owner).options);
  return [
    ...misspelt,
    ...faultsIn('command', plugin.commands, commandFault),
    ...optionTables.flatMap((options) => faultsIn('option', options, optionFault)),
    ...faultsIn('hook', plugin.hooks, listenerFault),
    ...faultsIn('contribution', plugin.contributes, (member) => typeof member !== 'function' && 'a function'),
  ];
}

/** The plugin that a module exports. JavaScript has no compiler to check its shape. */
export function pluginOf(module: Fields, specifier: string): Plugin {
  // A CommonJS module's exports arrive as the default.
  const candidates = [module.default, module.plugin, fieldsOf(module.default).default, fieldsOf(module.default).plugin];
  const plugin = candidates.map(fieldsOf).find((value) => typeof value === 'object' && typeof value.name === 'string');
  if (plugin) checkApiVersion(plugin);
  const faults = plugin ? faultsOf(plugin) : ['it exports no object with a name'];
  if (faults.length === 0) return plugin as unknown as Plugin;
  throw new GbpError(
    'plugin-invalid',
    `The plugin '${specifier}' is not well formed: ${faults.join('; ')}`,
    "A plugin is a module with 'export default { name, apiVersion: 1, ... }'. 'gbp plugin new NAME' writes one.",
  );
}
