import type { Config } from '../config/config.ts';
import type { Effects } from '../effects/types.ts';
import type { Logger } from '../log/logger.ts';
import type { Prompter } from '../log/prompt.ts';
import type { OptionDeclarations, OptionValues, Origin } from '../options/types.ts';
import type { Environment, Processes } from '../process/types.ts';
import type { Repository } from '../repository/types.ts';
import type { CommandOptions, CommandRequest, CommandResult, CommandSettings } from './commands.ts';

/** Events by name, as `command:event`. A plugin publishes its own by augmenting this interface. */
export interface HookEvents {}

/** What plugins can add to each other, by name. A plugin publishes its own by augmenting this interface. */
export interface Contributions {}

/** An event on which a shell hook from `gbp.conf` can listen. */
export interface ShellEvent {
  /** Where the hook runs. */
  readonly cwd: string;
  /** Its `GBP_*` variables. */
  readonly env: Environment;
  /** Values for `%(name)s` in the hook's command. They are put in as they are, so they must be safe in a shell. */
  readonly placeholders?: Readonly<Record<string, string>>;
}

/** All that a command or listener works with. */
export interface Context<Options = OptionValues> extends Processes {
  /** The name that this program was called by, for the files that a command writes: `gbp` or `gbp-ts`. */
  readonly program: string;
  /** The running command's name, such as `dch` or `release create`. */
  readonly command: string;
  readonly options: Options;
  /** The arguments that are not options, with the unknown ones if the command passes those on. */
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
  readonly config: Config;
  readonly log: Logger;
  readonly prompt: Prompter;
  readonly effects: Effects;
  /** Aborted by SIGINT, SIGTERM and SIGHUP. */
  readonly signal: AbortSignal;
  /** Reading this outside a repository throws an error that explains it. */
  readonly repository: Repository;
  readonly inRepository: boolean;
  /** Where an option's value came from. */
  origin(option: string): Origin;
  /** Calls the event's listeners in turn. They may change what its type leaves writable. */
  emit<Name extends keyof HookEvents>(name: Name, event: HookEvents[Name]): Promise<void>;
  /** Whether anything listens, for an event that is costly to prepare. */
  hasListeners(name: keyof HookEvents): boolean;
  /** What all plugins add under this name. */
  contributions<Name extends keyof Contributions>(name: Name): Promise<Contributions[Name][]>;
  /**
   * Runs another command here, with its own section of `gbp.conf`, its hooks and its listeners. It joins this
   * command's transaction and dry run. A subcommand's name has a space.
   */
  runCommand<Name extends string>(
    name: Name,
    request?: CommandRequest<CommandOptions<Name>> & CallerListeners,
  ): Promise<CommandResult<Name>>;
  /** The options that `runCommand` would run a command with. */
  settingsOf<Name extends string>(
    name: Name,
    request?: CommandRequest<CommandOptions<Name>>,
  ): Promise<CommandSettings<CommandOptions<Name>>>;
  /** The same command in another directory, with the repository, `gbp.conf` and effects of that place. */
  enter(directory: string): Promise<EnteredContext<Options>>;
}

export interface CallerListeners {
  /** Listeners for this call alone. They run after all others, and `--no-hooks` does not silence them. */
  readonly listeners?: { readonly [Name in keyof HookEvents]?: ListenerFunction<HookEvents[Name]> };
}

export interface EnteredContext<Options = OptionValues> extends Context<Options> {
  /** Removes its temporary files before the command ends, as is needed before its directory is moved. */
  leave(): void;
}

export interface Example {
  readonly description: string;
  /** A whole command line, starting with `gbp`. */
  readonly command: string;
}

export interface Command<Options = OptionValues> {
  readonly summary: string;
  /** Paragraphs for help and the man page. */
  readonly description?: string;
  /** The arguments, as in `[PATH...]`. A command without this takes none. */
  readonly usage?: string;
  /** Words that completion offers as the first argument. */
  readonly actions?: readonly string[];
  readonly examples?: readonly Example[];
  readonly options?: OptionDeclarations;
  /** Goes before each long flag, as `git-` does for buildpackage. Other arguments are passed on in `args`. */
  readonly flagPrefix?: string;
  /** Flags that it does not have are passed on in `args`, so its own cannot be abbreviated. */
  readonly passesFlagsOn?: true;
  /** The section of `gbp.conf` that it reads, if that is another command's. */
  readonly section?: string;
  /** With `false`, the repository around the current directory and its configuration are ignored. */
  readonly usesRepository?: false;
  /** The command changes nothing, so it leaves a killed run's journal for the next one that does. */
  readonly readOnly?: true | ((options: OptionValues) => boolean);
  /** Turns an older spelling of the arguments into today's, which may start with a subcommand. */
  rewriteArguments?(args: readonly string[]): Promise<readonly string[]> | readonly string[];
  /**
   * Imports its code only now. It may return an exit code, or a plain object as its result for `runCommand`. A result
   * may have an `exitCode`.
   */
  run(context: Context<Options>): Promise<number | object | void> | number | object | void;
}

export type ListenerFunction<Event> = (event: Event, context: Context) => unknown;

/** Listeners run in the order in which their plugins load, after the shell hook, which is named `shell`. */
export type Listener<Event> =
  | ListenerFunction<Event>
  | { readonly before?: readonly string[]; readonly after?: readonly string[]; readonly run: ListenerFunction<Event> };

export type Contributor<Item> = () => Promise<readonly Item[]> | readonly Item[];

export interface Plugin {
  readonly name: string;
  readonly apiVersion: 1;
  /** Options for the plugin's own commands and for those on whose events it listens. */
  readonly options?: OptionDeclarations;
  /** By name. A subcommand's name has a space: `release create`. It reads the section of its first word. */
  readonly commands?: Readonly<Record<string, Command>>;
  readonly hooks?: { readonly [Name in keyof HookEvents]?: Listener<HookEvents[Name]> };
  readonly contributes?: { readonly [Name in keyof Contributions]?: Contributor<Contributions[Name]> };
}
