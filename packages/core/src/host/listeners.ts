import { GbpError } from '../errors.ts';
import type { OptionDeclarations, OptionValues } from '../options/types.ts';
import type { CallerListeners, Context, Listener, ListenerFunction, Plugin, ShellEvent } from '../plugin/types.ts';
import { formatTemplate } from '../text/format.ts';
import { blaming } from './blame.ts';

interface NamedListener {
  readonly name: string;
  readonly before?: readonly string[];
  readonly after?: readonly string[];
  readonly run: ListenerFunction<unknown>;
}

function shellListener(option: string, command: string): NamedListener {
  return {
    name: 'shell',
    async run(event, { effects }): Promise<void> {
      const { cwd, env, placeholders } = event as ShellEvent;
      const filled = placeholders ? formatTemplate(command, placeholders) : command;
      const { exitCode } = await effects.shell(filled, { cwd, env, check: false });
      if (exitCode === 0) return;
      throw new GbpError(
        'hook-failed',
        `The ${option} hook '${command}' failed with status ${String(exitCode)}`,
        `Mend the hook, or set '${option}' to nothing.`,
      );
    },
  };
}

/** Keeps the order of loading as far as `before` and `after` allow. */
function inDeclaredOrder(event: string, listeners: readonly NamedListener[]): NamedListener[] {
  if (listeners.length === 0) return [];
  const next = listeners.find((listener) =>
    listeners.every(
      (other) =>
        other === listener || !(listener.after?.includes(other.name) === true || other.before?.includes(listener.name)),
    ),
  );
  const others = listeners.filter((listener) => listener !== next);
  if (next) return [next, ...inDeclaredOrder(event, others)];
  throw new GbpError(
    'listener-cycle',
    `The listeners of ${listeners.map(({ name }) => `'${name}'`).join(', ')} on '${event}' wait for each other`,
    "Take 'before' or 'after' out of one of these plugins.",
  );
}

export function listenersOf(
  event: string,
  plugins: readonly Plugin[],
  declarations: OptionDeclarations,
  values: OptionValues,
): NamedListener[] {
  const hookOptions = Object.entries(declarations).filter(([, option]) => 'hook' in option && option.hook === event);
  // --no-hooks silences the events that have shell hooks, for plugins too.
  if (hookOptions.length > 0 && values.hooks === false) return [];
  const shell = hookOptions.flatMap(([name]) => (values[name] ? [shellListener(name, String(values[name]))] : []));
  const others = plugins.flatMap(({ name, hooks }) => {
    const listener = (hooks as Record<string, Listener<unknown>> | undefined)?.[event];
    if (!listener) return [];
    return [typeof listener === 'function' ? { name, run: listener } : { ...listener, name }];
  });
  return inDeclaredOrder(event, [...shell, ...others]);
}

/** No plugin has this name. A caller's errors are its own, as they would be outside the call. */
const caller = '';

/** The listener that a calling command has on this event, if any. */
export function callersListener(event: string, { listeners }: CallerListeners): NamedListener[] {
  const run = (listeners as Record<string, ListenerFunction<unknown>> | undefined)?.[event];
  return run ? [{ name: caller, run }] : [];
}

export async function emit(
  name: string,
  event: unknown,
  listeners: readonly NamedListener[],
  context: Context,
): Promise<void> {
  for (const listener of listeners) {
    const run = (): unknown => listener.run(event, context);
    await (listener.name === caller ? run() : blaming(listener.name, name, run));
  }
}
