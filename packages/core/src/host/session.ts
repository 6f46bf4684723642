import { GbpError } from '../errors.ts';
import { createLogger, type Logger } from '../log/logger.ts';
import type { Flags } from '../options/resolve.ts';
import type { Context } from '../plugin/types.ts';
import { signalChildren } from '../process/children.ts';
import { quoteShell } from '../text/shell.ts';
import { resultOf, type PluginLoader } from './call.ts';
import { createContext } from './context.ts';
import type { RegisteredCommand, Registry } from './registry.ts';
import { isOn, optionsOf } from './settings.ts';
import type { Site } from './site.ts';

/** One command line, parsed. */
export interface Invocation extends Site {
  readonly registry: Registry;
  readonly command: RegisteredCommand;
  readonly flags: Flags;
  readonly args: readonly string[];
  /** Takes the place of the terminal, for tests. */
  readonly log?: Logger;
  /** For the commands that this one runs. Without it, they have the same plugins. */
  readonly loadPlugins?: PluginLoader;
}

export interface Session {
  readonly context: Context;
  /** Runs the command, and returns its exit code. */
  run(): Promise<number>;
  /** Passes the signal to our children and makes further effects fail, so that the command unwinds. */
  interrupt(signal: NodeJS.Signals): void;
  /** Removes the temporary files. */
  close(): void;
}

/** In one spelling, by which a command knows a killed run of its own. */
function commandLineOf({ command, flags, args }: Invocation): string {
  const prefix = command.command.flagPrefix ?? '';
  const words = [...flags]
    .filter(([name]) => !['verbose', 'color', 'json'].includes(name))
    .flatMap(([name, values]) =>
      values.map((value) => {
        if (command.options[name]?.type !== 'boolean') return `--${prefix}${name}=${quoteShell(value)}`;
        return `--${prefix}${/^t/i.test(value) ? '' : 'no-'}${name}`;
      }),
    );
  return ['gbp', command.name, ...words.sort(), ...args.map(quoteShell)].join(' ');
}

export async function openSession(invocation: Invocation): Promise<Session> {
  const { registry, command, flags, args, loadPlugins, cwd, env, location, config } = invocation;
  const task = { registry, command, flags, args, site: { cwd, env, location, config } };
  const controller = new AbortController();
  const disposers: (() => void)[] = [];
  const resolved = optionsOf(task);
  const { values } = resolved;
  const reserveStdout = isOn(resolved, 'json');
  const log =
    invocation.log ??
    createLogger({
      verbose: values.verbose === true,
      color: String(values.color),
      colorScheme: String(values['color-scheme']),
      reserveStdout,
    });
  const context = await createContext(task, {
    title: `gbp ${command.name}`,
    commandLine: commandLineOf(invocation),
    log,
    signal: controller.signal,
    reserveStdout,
    dryRun: false,
    disposers,
    loadPlugins,
  });

  return {
    context,
    run: async () => resultOf(await command.command.run(context)).exitCode,
    interrupt(name): void {
      controller.abort(new GbpError('interrupted', `Interrupted by ${name}`, 'Run the command again to finish it.'));
      signalChildren(name);
    },
    close(): void {
      for (const dispose of disposers.splice(0)) dispose();
    },
  };
}
