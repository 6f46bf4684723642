import type { Logger } from '../log/logger.ts';
import type { OptionValues, Origin } from '../options/types.ts';
import type { Environment } from '../process/types.ts';

/**
 * The types of commands by name, each as `{ options, result }`. A plugin publishes its own by augmenting this
 * interface. A command that is not listed can be run too, with untyped options.
 */
export interface Commands {}

type Declared<Name, Part extends string, Otherwise> = Name extends keyof Commands
  ? Commands[Name] extends Readonly<Record<Part, infer Type>>
    ? Type
    : Otherwise
  : Otherwise;

export type CommandOptions<Name> = Declared<Name, 'options', OptionValues>;

/** What the command returned, with the code that it would have exited with. */
export type CommandResult<Name> = Declared<Name, 'result', unknown> & { readonly exitCode: number };

/** How one command wants another to run. */
export interface CommandRequest<Options = OptionValues> {
  /** They count as given on the command line, but a list replaces that of `gbp.conf`, and a path is not expanded. */
  readonly options?: { readonly [Name in keyof Options]?: Options[Name] | undefined };
  /** The arguments that are not options. */
  readonly args?: readonly string[];
  /** Added to the caller's variables, for the command, its git and its hooks. `undefined` removes one. */
  readonly env?: Environment;
  /** Takes the messages of these kinds, which otherwise go to the caller's log. */
  readonly log?: Partial<Logger>;
  /** With `false`, an exit code other than 0 is returned instead of thrown. An error is thrown either way. */
  readonly check?: boolean;
  /** With `false`, the plugins that `gbp.conf` names stay out. */
  readonly plugins?: boolean;
  /** Asks for the built-in command where a team has taken its name. That is the default for a built-in caller. */
  readonly builtIn?: boolean;
  /**
   * The caller vouches that this call writes to temporary directories only. It then runs in a dry run too, and the
   * git objects that it makes are dropped.
   */
  readonly aside?: boolean;
}

/** The options that a command would run with. */
export interface CommandSettings<Options = OptionValues> {
  readonly options: Options;
  readonly origin: (option: string) => Origin;
}
