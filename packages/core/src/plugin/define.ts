import type { OptionDeclarations, OptionValues } from '../options/types.ts';
import type { Command, Context, HookEvents, Plugin } from './types.ts';

/** Types `context.options` in `run` from the command's declarations. */
export function defineCommand<const Declarations extends OptionDeclarations>(
  command: Omit<Command<OptionValues<Declarations>>, 'options'> & { readonly options?: Declarations },
): Command {
  return command;
}

/** An option that names its `commands` is missing in the others. */
type SharedValues<Own extends OptionDeclarations> = {
  readonly [Name in keyof Own]: OptionValues<Own>[Name] | (Own[Name] extends { commands: unknown } ? undefined : never);
};

type ValuesOf<Declarations> = Declarations extends OptionDeclarations ? OptionValues<Declarations> : unknown;

type TypedListener<Event, Options> = (event: Event, context: Context<Options>) => unknown;

interface PluginDefinition<Own extends OptionDeclarations, Each> extends Omit<
  Plugin,
  'options' | 'commands' | 'hooks'
> {
  readonly options?: Own;
  readonly commands?: {
    readonly [Name in keyof Each]: Omit<Command<SharedValues<Own> & ValuesOf<Each[Name]>>, 'options'> & {
      readonly options?: Each[Name] & OptionDeclarations;
    };
  };
  /** An event may come from a command that lacks the plugin's options. */
  readonly hooks?: {
    readonly [Name in keyof HookEvents]?:
      | TypedListener<HookEvents[Name], Partial<OptionValues<Own>>>
      | {
          readonly before?: readonly string[];
          readonly after?: readonly string[];
          readonly run: TypedListener<HookEvents[Name], Partial<OptionValues<Own>>>;
        };
  };
}

// eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- An index signature would admit any name.
type NoOptions = Record<never, never>;

/** Types `context.options` in each command and listener, from the plugin's own options and the command's. */
export function definePlugin<const Each, const Own extends OptionDeclarations = NoOptions>(
  plugin: PluginDefinition<Own, Each>,
): Plugin {
  return plugin as Plugin;
}
