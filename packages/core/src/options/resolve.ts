import type { Config, Setting } from '../config/config.ts';
import { describePlace, hasComment, isQuoted } from '../config/ini.ts';
import { GbpError } from '../errors.ts';
import type { Environment } from '../process/types.ts';
import { allowedValues, convert, defaultValue, parseBoolean } from './convert.ts';
import type { OptionDeclaration, OptionDeclarations, OptionValue, OptionValues, Origin } from './types.ts';

/** The values on a command line, in order, by option name. A boolean's are 'true' and 'false'. */
export type Flags = ReadonlyMap<string, readonly string[]>;

interface OptionSources {
  readonly section: string;
  readonly flags: Flags;
  /** The values from a calling command. */
  readonly given?: OptionValues | undefined;
  readonly config: Config;
  readonly env: Environment;
}

export interface ResolvedOptions {
  readonly values: OptionValues;
  readonly origins: ReadonlyMap<string, Origin>;
  readonly warnings: readonly string[];
}

/** Whether `GBP_SAFE` forbids running what a repository's tracked files name. */
export function isSafeMode(env: Environment): boolean {
  return Boolean(env.GBP_SAFE) && parseBoolean(env.GBP_SAFE ?? '') !== false;
}

function distrustReason(option: OptionDeclaration, env: Environment): string | undefined {
  if (option.executes === 'user-only') return 'only your own configuration can set it';
  return (option.executes ?? 'hook' in option) && isSafeMode(env) ? 'GBP_SAFE is set' : undefined;
}

function hintFor(value: string): string {
  if (hasComment(value)) return ' A comment needs a line of its own.';
  return isQuoted(value) ? ' Leave out the quotes.' : '';
}

function fromSetting(option: OptionDeclaration, setting: Setting, env: Environment): OptionValue {
  const value = convert(option, setting.value, env);
  if (value !== undefined) return value;
  if (setting.value === '') return defaultValue(option);
  throw new GbpError(
    'bad-setting',
    `${describePlace(setting)}: '${setting.key}' cannot be '${setting.value}'`,
    `Give ${allowedValues(option)}.${hintFor(setting.value)}`,
    { exitCode: 3 },
  );
}

function fromFlag(name: string, option: OptionDeclaration, text: string, env: Environment): OptionValue {
  const value = convert(option, text, env);
  if (value !== undefined) return value;
  throw new GbpError('bad-option-value', `The option '${name}' cannot be '${text}'`, `Give ${allowedValues(option)}.`, {
    exitCode: 2,
  });
}

/** A caller in JavaScript has no compiler to check its values. */
function fromCaller(name: string, option: OptionDeclaration, value: OptionValue, env: Environment): OptionValue {
  if (option.type === 'list') return [value].flat().map(String);
  return option.type === 'path' ? String(value) : fromFlag(name, option, String(value), env);
}

/** Gives each option its value: from the command line, else from `gbp.conf`, else its default. */
export function resolveOptions(declarations: OptionDeclarations, sources: OptionSources): ResolvedOptions {
  const { section, flags, config, env } = sources;
  const values: Record<string, OptionValue> = {};
  const origins = new Map<string, Origin>();
  const warnings: string[] = [];

  function trustedSetting(name: string, option: OptionDeclaration): Setting | undefined {
    const all = option.config === false ? [] : config.getAll(section, name);
    const settings = option.ownSectionOnly ? all.slice(0, all.length - config.getAll('DEFAULT', name).length) : all;
    const reason = distrustReason(option, env);
    if (!reason) return settings[0];
    if (settings[0]?.tracked) warnings.push(`${describePlace(settings[0])}: ignoring '${name}': ${reason}`);
    return settings.find(({ tracked }) => !tracked);
  }

  for (const [name, option] of Object.entries(declarations)) {
    if (sources.given?.[name] !== undefined) {
      values[name] = fromCaller(name, option, sources.given[name], env);
      origins.set(name, 'command-line');
      continue;
    }
    const given = flags.get(name) ?? [];
    const last = given.at(-1);
    if (last !== undefined && option.type !== 'list') {
      values[name] = fromFlag(name, option, last, env);
      origins.set(name, 'command-line');
      continue;
    }
    const setting = trustedSetting(name, option);
    const value = setting ? fromSetting(option, setting, env) : defaultValue(option);
    values[name] = typeof value === 'object' ? [...value, ...given] : value;
    origins.set(name, given.length > 0 ? 'command-line' : (setting ?? 'default'));
  }
  return { values, origins, warnings };
}
