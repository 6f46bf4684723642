import type { Vocabulary } from '../config/mistakes.ts';
import { GbpError } from '../errors.ts';
import { globalOptions } from '../options/shared.ts';
import type { OptionDeclaration, OptionDeclarations } from '../options/types.ts';
import type { Command, Plugin } from '../plugin/types.ts';

export interface RegisteredCommand {
  readonly name: string;
  /** The section of `gbp.conf` that it reads. */
  readonly section: string;
  readonly plugin: Plugin;
  readonly command: Command;
  /** Its own, those that plugins add to it, and the global ones. */
  readonly options: OptionDeclarations;
}

const firstWord = (name: string): string => name.split(/[ :]/, 1).join('');

function conflict(what: string, first: Plugin, second: Plugin): GbpError {
  return new GbpError(
    'plugin-conflict',
    `The plugins '${first.name}' and '${second.name}' both claim ${what}`,
    "Rename it in one of them, or take one out of 'plugins' in gbp.conf.",
  );
}

/** Whether two options have a name, alias or letter in common. */
function clash(...options: [string, OptionDeclaration][]): boolean {
  const flags = options.flatMap(([name, { short, aliases = [] }]) => [
    name,
    ...aliases,
    ...(short ? [`-${short}`] : []),
  ]);
  return new Set(flags).size < flags.length;
}

function appliesTo(command: string, plugin: Plugin, option: OptionDeclaration): boolean {
  const targets = option.commands ?? [
    ...Object.keys(plugin.commands ?? {}),
    ...Object.keys(plugin.hooks ?? {}).map(firstWord),
  ];
  return targets.includes(command) || targets.includes(firstWord(command));
}

/** The loaded plugins, and what they add up to. */
export class Registry {
  private readonly loaded: Plugin[] = [];
  private readonly owners = new Map<string, Plugin>();

  get plugins(): readonly Plugin[] {
    return this.loaded;
  }

  get commandNames(): string[] {
    return [...this.owners.keys()].sort();
  }

  /** Sorted by name. */
  get commands(): RegisteredCommand[] {
    return this.commandNames.flatMap((name) => this.command(name) ?? []);
  }

  /** Adds the whole plugin, or throws and adds nothing. */
  add(plugin: Plugin): void {
    const namesake = this.loaded.find(({ name }) => name === plugin.name);
    if (namesake) throw conflict('that name', namesake, plugin);
    const names = Object.keys(plugin.commands ?? {});
    for (const name of names) {
      const owner = this.owners.get(name);
      if (owner) throw conflict(`the command '${name}'`, owner, plugin);
    }
    this.loaded.push(plugin);
    for (const name of names) this.owners.set(name, plugin);
    if (!this.loaded.some(({ options }) => options)) return;
    try {
      // Working out a command's options finds the conflicts among them.
      for (const name of plugin.options ? this.owners.keys() : names) this.command(name);
    } catch (error) {
      this.loaded.pop();
      for (const name of names) this.owners.delete(name);
      throw error;
    }
  }

  command(name: string): RegisteredCommand | undefined {
    const plugin = this.owners.get(name);
    const command = plugin?.commands?.[name];
    if (!plugin || !command) return undefined;
    const options: Record<string, OptionDeclaration> = { ...command.options };
    const addedBy = new Map<string, Plugin>();
    for (const other of this.loaded) {
      for (const [key, option] of Object.entries(other.options ?? {})) {
        if (!appliesTo(name, other, option)) continue;
        const taken = Object.entries({ ...globalOptions, ...options }).find((entry) => clash(entry, [key, option]));
        if (taken) throw conflict(`the option '${taken[0]}' of '${name}'`, addedBy.get(taken[0]) ?? plugin, other);
        options[key] = option;
        addedBy.set(key, other);
      }
    }
    return {
      name,
      section: command.section ?? firstWord(name),
      plugin,
      command,
      options: { ...options, ...globalOptions, ...options },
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
    return { sections: new Set(this.commandNames.map(firstWord)), keys: new Set([...keys, 'plugins']) };
  }
}
