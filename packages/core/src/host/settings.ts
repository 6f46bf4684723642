import { resolveOptions, type Flags, type ResolvedOptions } from '../options/resolve.ts';
import type { OptionValues } from '../options/types.ts';
import type { CommandSettings } from '../plugin/commands.ts';
import { yieldedPrefix } from './command-options.ts';
import type { RegisteredCommand } from './registry.ts';
import type { Site } from './site.ts';

/** All that a command's options come from. */
export interface OptionSources {
  readonly command: RegisteredCommand;
  readonly site: Site;
  readonly flags?: Flags;
  /** The options from a calling command. */
  readonly given?: OptionValues;
}

/** The name under which the command has an option that it declared. */
function registeredName({ options }: RegisteredCommand, name: string): string {
  return yieldedPrefix + name in options ? yieldedPrefix + name : name;
}

export function optionsOf({ command, site, flags = new Map(), given = {} }: OptionSources): ResolvedOptions {
  const renamed = Object.entries(given).map(([name, value]) => [registeredName(command, name), value] as const);
  return resolveOptions(command.options, {
    ...site,
    section: command.section,
    flags,
    given: Object.fromEntries(renamed),
  });
}

/** For the options on which the host acts, whoever declared them. */
export function isOn({ values }: ResolvedOptions, name: 'dry-run' | 'json'): boolean {
  return values[name] === true || values[yieldedPrefix + name] === true;
}

/** The options as listeners see them. */
export function settingsFrom({ values, origins }: ResolvedOptions): CommandSettings {
  return { options: values, origin: (option) => origins.get(option) ?? 'default' };
}

/** The options as the command sees them: its own keep their names, also those that yielded to a team's. */
export function ownSettings(command: RegisteredCommand, resolved: ResolvedOptions): CommandSettings {
  const { options, origin } = settingsFrom(resolved);
  const own = Object.keys(command.command.options ?? {}).map(
    (name) => [name, options[registeredName(command, name)]] as const,
  );
  return {
    options: { ...options, ...Object.fromEntries(own) },
    origin: (name) => origin(registeredName(command, name)),
  };
}
