import { GbpError } from '../errors.ts';
import { globalOptions } from '../options/shared.ts';
import type { OptionDeclaration, OptionDeclarations } from '../options/types.ts';
import type { Plugin } from '../plugin/types.ts';

/** An option, with the plugin that declares it. */
export interface Claim {
  readonly plugin: Plugin;
  readonly name: string;
  readonly option: OptionDeclaration;
}

/** Goes before the name of a built-in option that has yielded it to a team's. */
export const yieldedPrefix = 'builtin-';

export const firstWord = (name: string): string => name.split(/[ :]/, 1).join('');

export function conflict(what: string, first: Plugin, second: Plugin): GbpError {
  return new GbpError(
    'plugin-conflict',
    `The plugins '${first.name}' and '${second.name}' both claim ${what}`,
    "Rename it in one of them, or take one out of 'plugins' in gbp.conf.",
  );
}

export function claimsOf(plugin: Plugin, options: OptionDeclarations = {}): Claim[] {
  return Object.entries(options).map(([name, option]) => ({ plugin, name, option }));
}

export function flagsOf({ name, option }: Omit<Claim, 'plugin'>): string[] {
  return [name, ...(option.aliases ?? []), ...(option.short ? [`-${option.short}`] : [])];
}

/** Those of a plugin's own options that it adds to this command. */
export function addedTo(command: string, plugin: Plugin): Claim[] {
  return claimsOf(plugin, plugin.options).filter(({ option }) => {
    const targets = option.commands ?? [
      ...Object.keys(plugin.commands ?? {}),
      ...Object.keys(plugin.hooks ?? {}).map(firstWord),
    ];
    return targets.includes(command) || targets.includes(firstWord(command));
  });
}

/** Takes from a built-in option each of its new flags that a team's option has too, or has as its `--no-` form. */
export function yieldTo(teams: readonly Claim[], claim: Claim, oldFlags: ReadonlySet<string>): Claim {
  const stem = (flag: string): string => flag.replace(/^no-/, '');
  const wanted = teams.flatMap(flagsOf).map(stem);
  const keeps = (flag: string): boolean => oldFlags.has(flag) || !wanted.includes(stem(flag));
  const { plugin, name, option } = claim;
  const short = keeps(`-${option.short ?? ''}`) ? option.short : undefined;
  return {
    plugin,
    name: keeps(name) ? name : yieldedPrefix + name,
    option: { ...option, short, aliases: option.aliases?.filter(keeps) },
  };
}

/** A command's own options, the added ones and the global ones. An added one must have flags of its own. */
export function mergeOptions(
  command: string,
  owner: Plugin,
  own: readonly Claim[],
  added: readonly Claim[],
): OptionDeclarations {
  const claims = [...claimsOf(owner, globalOptions), ...own];
  for (const claim of added) {
    const flags = flagsOf(claim);
    const taken = claims.find((other) => flagsOf(other).some((flag) => flags.includes(flag)));
    if (taken) throw conflict(`the option '${taken.name}' of '${command}'`, taken.plugin, claim.plugin);
    claims.push(claim);
  }
  const options = Object.fromEntries([...own, ...added].map(({ name, option }) => [name, option]));
  return { ...options, ...globalOptions, ...options };
}
