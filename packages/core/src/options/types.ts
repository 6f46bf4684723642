import type { Setting } from '../config/config.ts';

interface OptionBase {
  /** One sentence, for help and the manual. */
  readonly description: string;
  /** A one-letter flag, without its dash. */
  readonly short?: string;
  /** Further long flags, without their dashes. */
  readonly aliases?: readonly string[];
  /** With `false`, `gbp.conf` cannot set it. */
  readonly config?: false;
  /** `[DEFAULT]` does not set it, as suits a name that means something else to other commands. */
  readonly ownSectionOnly?: true;
  /** With `false`, only `gbp.conf` can set it. */
  readonly flag?: false;
  /** For an option of a whole plugin: the commands that get it, other plugins' commands too. */
  readonly commands?: readonly string[];
  /**
   * The value is code, or names code. Under `GBP_SAFE=1` a repository's tracked files cannot set it;
   * with `'user-only'` they never can.
   */
  readonly executes?: true | 'user-only';
}

interface ValueOption extends OptionBase {
  /** What help calls the value, such as `BRANCH`. */
  readonly valueName?: string;
  readonly complete?: 'branch' | 'tag' | 'revision' | 'remote' | 'file' | 'directory';
}

export interface BooleanOption extends OptionBase {
  readonly type: 'boolean';
  readonly default?: boolean;
}

export interface StringOption extends ValueOption {
  /** A `path` has `~` and `$VARIABLE` expanded, and stays relative. */
  readonly type: 'string' | 'path';
  readonly default?: string;
  /** Makes the value a shell command that listens on this event, which must be a `ShellEvent`. */
  readonly hook?: string;
}

export interface IntegerOption extends ValueOption {
  readonly type: 'integer';
  readonly default?: number;
}

/** The flag can be repeated, and adds to the list in `gbp.conf`. */
export interface ListOption extends ValueOption {
  readonly type: 'list';
  readonly default?: readonly string[];
}

export interface ChoiceOption extends ValueOption {
  readonly type: 'choice';
  readonly choices: readonly string[];
  readonly default?: string;
}

export type Tristate = 'on' | 'off' | 'auto';

export interface TristateOption extends ValueOption {
  readonly type: 'tristate';
  readonly default?: Tristate;
}

export type OptionDeclaration =
  BooleanOption | StringOption | IntegerOption | ListOption | ChoiceOption | TristateOption;

/** By name. The name is the long flag and the key in `gbp.conf`. */
export type OptionDeclarations = Readonly<Record<string, OptionDeclaration>>;

export type OptionValue = boolean | string | number | readonly string[] | undefined;

type OrUnset<Declaration, Value> = Declaration extends { default: unknown } ? Value : Value | undefined;

type ValueOf<Declaration> = Declaration extends { type: 'boolean' }
  ? boolean
  : Declaration extends { type: 'list' }
    ? readonly string[]
    : Declaration extends { type: 'tristate' }
      ? Tristate
      : Declaration extends { type: 'integer' }
        ? OrUnset<Declaration, number>
        : Declaration extends { choices: readonly (infer Choice)[] }
          ? OrUnset<Declaration, Choice>
          : OrUnset<Declaration, string>;

/** The type of `context.options` for these declarations. */
export type OptionValues<Declarations extends OptionDeclarations = OptionDeclarations> = {
  readonly [Name in keyof Declarations]: ValueOf<Declarations[Name]>;
};

export type Origin = 'default' | 'command-line' | Setting;
