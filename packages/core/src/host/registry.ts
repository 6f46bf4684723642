import type { Vocabulary } from '../config/mistakes.ts';
import { globalOptions } from '../options/shared.ts';
import type { OptionDeclarations } from '../options/types.ts';
import type { Command, Plugin } from '../plugin/types.ts';
import {
  addedTo,
  claimsOf,
  conflict,
  firstWord,
  flagsOf,
  mergeOptions,
  yieldedPrefix,
  yieldTo,
} from './command-options.ts';
import { isOldCommand, isOldPlugin, oldFlagsOf } from './first-release.ts';

export interface RegisteredCommand {
  readonly name: string;
  /** The section of `gbp.conf` that it reads. */
  readonly section: string;
  readonly plugin: Plugin;
  readonly command: Command;
  /** Its own, those that plugins add to it, and the global ones. */
  readonly options: OptionDeclarations;
  /** Built-in flags that are newer than the first release. They make no older flag's abbreviation ambiguous. */
  readonly newFlags?: readonly string[];
}

/** The loaded plugins, and what they add up to. A built-in name that is newer than the first release yields. */
export class Registry {
  /** Turns that around for commands, as `gbp --builtin` asks. */
  builtInFirst = false;
  private readonly loaded: Plugin[] = [];
  private readonly builtIn = new Set<Plugin>();
  private readonly owners = new Map<string, Plugin>();
  /** The owners of the built-in commands that yield. */
  private readonly newcomers = new Map<string, Plugin>();

  get plugins(): readonly Plugin[] {
    return this.loaded;
  }

  get commandNames(): string[] {
    const present = [...this.newcomers.keys()].filter((name) => this.builtInFirst || !this.isTaken(name));
    return [...new Set([...this.owners.keys(), ...present])].sort();
  }

  /** Sorted by name. */
  get commands(): RegisteredCommand[] {
    return this.commandNames.flatMap((name) => this.command(name) ?? []);
  }

  /** The built-in commands that yield, whether or not a team has their name. */
  get newCommandNames(): string[] {
    return [...this.newcomers.keys()].sort();
  }

  isBuiltIn(plugin: Plugin): boolean {
    return this.builtIn.has(plugin);
  }

  /** Whether a team's plugin or program could take the name of this command. */
  yields({ name, plugin }: RegisteredCommand): boolean {
    return this.newcomers.get(name) === plugin;
  }

  /** Adds the whole plugin, or throws and adds nothing. */
  add(plugin: Plugin, { builtIn = false } = {}): void {
    const holdsName = (other: Plugin): boolean => !this.isBuiltIn(other) || isOldPlugin(other.name);
    const namesake = this.loaded.find((other) => other.name === plugin.name && holdsName(other));
    if (namesake) throw conflict('that name', namesake, plugin);
    const names = Object.keys(plugin.commands ?? {});
    const tableOf = (name: string): Map<string, Plugin> =>
      builtIn && !isOldCommand(name) ? this.newcomers : this.owners;
    for (const name of names) {
      const owner = tableOf(name).get(name);
      if (owner) throw conflict(`the command '${name}'`, owner, plugin);
    }
    this.loaded.push(plugin);
    if (builtIn) this.builtIn.add(plugin);
    for (const name of names) tableOf(name).set(name, plugin);
    if (builtIn || !this.loaded.some(({ options }) => options)) return;
    try {
      // Working out a command's options finds the conflicts among them.
      for (const name of plugin.options ? this.commandNames : names) this.command(name);
    } catch (error) {
      this.loaded.pop();
      for (const name of names) this.owners.delete(name);
      throw error;
    }
  }

  command(name: string, builtInFirst = this.builtInFirst): RegisteredCommand | undefined {
    const plugin =
      (builtInFirst || !this.isTaken(name) ? this.newcomers.get(name) : undefined) ?? this.owners.get(name);
    const command = plugin?.commands?.[name];
    if (!plugin || !command) return undefined;
    // The options of a plugin that has taken this name are meant for its own command.
    const rival = this.owners.get(name) ?? this.owners.get(firstWord(name));
    const isDisplaced = this.newcomers.get(name) === plugin && this.isTaken(name);
    const added = this.loaded.flatMap((other) => (isDisplaced && other === rival ? [] : addedTo(name, other)));
    const teams = added.filter((claim) => !this.isBuiltIn(claim.plugin));
    const others = [...claimsOf(plugin, command.options), ...added.filter((claim) => !teams.includes(claim))];
    const oldFlags = this.isBuiltIn(plugin) ? oldFlagsOf(name) : undefined;
    const own = oldFlags && teams.length > 0 ? others.map((claim) => yieldTo(teams, claim, oldFlags)) : others;
    return {
      name,
      section: command.section ?? firstWord(name),
      plugin,
      command,
      options: mergeOptions(name, plugin, own, teams),
      newFlags: oldFlags && own.flatMap(flagsOf).filter((flag) => !oldFlags.has(flag)),
    };
  }

  /** The sections and keys that mean something in `gbp.conf`. */
  vocabulary(): Vocabulary {
    const declarations: (OptionDeclarations | undefined)[] = this.loaded.flatMap((plugin) => [
      plugin.options,
      ...Object.values(plugin.commands ?? {}).map(({ options }) => options),
    ]);
    const keys = [globalOptions, ...declarations].flatMap((options: OptionDeclarations = {}) =>
      Object.keys(options).filter((key) => options[key]?.config !== false),
    );
    const yielded = this.loaded.flatMap(({ options = {} }) => Object.keys(options).map((key) => yieldedPrefix + key));
    return { sections: new Set(this.commandNames.map(firstWord)), keys: new Set([...keys, ...yielded, 'plugins']) };
  }

  /** A team's command takes the subcommands of its name too, since it may read those words as arguments. */
  private isTaken(name: string): boolean {
    return [name, firstWord(name)].some((word) => this.owners.has(word) && !isOldCommand(word));
  }
}
