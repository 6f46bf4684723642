import { resolve } from 'node:path';
import { loadConfig, type Config } from '../config/config.ts';
import { GbpError } from '../errors.ts';
import { createLogger, type Logger } from '../log/logger.ts';
import { createPrompter } from '../log/prompt.ts';
import { resolveOptions, type Flags, type ResolvedOptions } from '../options/resolve.ts';
import type { Context, Contributor, EnteredContext } from '../plugin/types.ts';
import { signalChildren } from '../process/children.ts';
import type { Environment } from '../process/types.ts';
import { locateRepository } from '../repository/locate.ts';
import type { Repository, RepositoryLocation } from '../repository/types.ts';
import { blaming } from './blame.ts';
import { emit, listenersOf } from './listeners.ts';
import type { RegisteredCommand, Registry } from './registry.ts';
import { openWorkplace } from './workplace.ts';

interface Site {
  readonly cwd: string;
  /** The repository, or why there is none. */
  readonly location: RepositoryLocation | GbpError;
  readonly config: Config;
}

/** One command line, parsed. */
export interface Invocation extends Site {
  readonly registry: Registry;
  readonly command: RegisteredCommand;
  readonly flags: Flags;
  readonly args: readonly string[];
  readonly env: Environment;
  /** Takes the place of the terminal, for tests. */
  readonly log?: Logger;
}

export interface Session {
  readonly context: Context;
  /** Passes the signal to our children and makes further effects fail, so that the command unwinds. */
  interrupt(signal: NodeJS.Signals): void;
  /** Removes the temporary files. */
  close(): void;
}

export async function openSession(invocation: Invocation): Promise<Session> {
  const { registry, command, flags, env } = invocation;
  const controller = new AbortController();
  const { signal } = controller;
  const disposers: (() => void)[] = [];
  const optionsAt = ({ config }: Site): ResolvedOptions =>
    resolveOptions(command.options, { section: command.section, flags, config, env });
  const initial = optionsAt(invocation);
  const reserveStdout = initial.values.json === true;
  const log =
    invocation.log ??
    createLogger({
      verbose: initial.values.verbose === true,
      color: String(initial.values.color),
      colorScheme: String(initial.values['color-scheme']),
      reserveStdout,
    });

  async function createContext(site: Site, { values, origins, warnings }: ResolvedOptions): Promise<EnteredContext> {
    for (const warning of warnings) log.warn(warning);
    const { dispose, repository, ...workplace } = await openWorkplace({
      ...site,
      title: `gbp ${command.name}`,
      env,
      log,
      signal,
      reserveStdout,
      dryRun: values['dry-run'] === true,
      readOnly: command.command.readOnly === true,
    });
    disposers.push(dispose);
    const listeners = (name: string): ReturnType<typeof listenersOf> =>
      listenersOf(name, registry.plugins, command.options, values);

    const context: EnteredContext = {
      ...workplace,
      command: command.name,
      options: values,
      args: invocation.args,
      cwd: site.cwd,
      config: site.config,
      log,
      signal,
      prompt: createPrompter(signal),
      inRepository: !(site.location instanceof GbpError),
      get repository(): Repository {
        return repository();
      },
      origin: (option) => origins.get(option) ?? 'default',
      emit: (name, event) => emit(name, event, listeners(name), context),
      hasListeners: (name) => listeners(name).length > 0,
      async contributions(name): Promise<never[]> {
        const lists = registry.plugins.map((plugin) => {
          const contribute = (plugin.contributes as Record<string, Contributor<never>> | undefined)?.[name];
          return contribute ? blaming(plugin.name, name, contribute) : Promise.resolve([]);
        });
        return (await Promise.all(lists)).flat();
      },
      leave: dispose,
      async enter(directory): Promise<EnteredContext> {
        const cwd = resolve(site.cwd, directory);
        const location = await locateRepository(cwd, env);
        const there = {
          cwd,
          location,
          config: loadConfig(cwd, env, location instanceof GbpError ? undefined : location),
        };
        return createContext(there, optionsAt(there));
      },
    };
    return context;
  }

  return {
    context: await createContext(invocation, initial),
    interrupt(name): void {
      controller.abort(new GbpError('interrupted', `Interrupted by ${name}`, 'Run the command again to finish it.'));
      signalChildren(name);
    },
    close(): void {
      for (const dispose of disposers.splice(0)) dispose();
    },
  };
}
