import { resolve } from 'node:path';
import { GbpError } from '../errors.ts';
import type { Logger } from '../log/logger.ts';
import { createPrompter } from '../log/prompt.ts';
import type { CommandRequest, CommandSettings } from '../plugin/commands.ts';
import type { CallerListeners, Context, Contributor, EnteredContext } from '../plugin/types.ts';
import { programName } from '../program.ts';
import type { Repository } from '../repository/types.ts';
import { blaming } from './blame.ts';
import { calleeLog, checkDepth, exitFailure, findCallee, resultOf, type PluginLoader } from './call.ts';
import { callersListener, emit, listenersOf } from './listeners.ts';
import type { Registry } from './registry.ts';
import { isOn, optionsOf, ownSettings, settingsFrom, type OptionSources } from './settings.ts';
import { findSite } from './site.ts';
import { openWorkplace, type Workplace } from './workplace.ts';

/** One command at one site. */
export interface Task extends OptionSources, CallerListeners {
  readonly registry: Registry;
  readonly args: readonly string[];
  readonly aside?: boolean;
}

/** What a task hands on to those that it starts. */
export interface Surroundings {
  /** The command that the user typed. */
  readonly title: string;
  readonly commandLine: string;
  readonly log: Logger;
  readonly signal: AbortSignal;
  readonly reserveStdout: boolean;
  readonly dryRun: boolean;
  readonly disposers: (() => void)[];
  readonly loadPlugins?: PluginLoader | undefined;
  /** How many commands wait for this one. */
  readonly depth?: number;
}

export async function createContext(task: Task, outer: Surroundings, caller?: Workplace): Promise<EnteredContext> {
  const { registry, command, site } = task;
  const resolved = optionsOf(task);
  const around = { ...outer, dryRun: (outer.dryRun && !task.aside) || isOn(resolved, 'dry-run') };
  const { log, signal, dryRun, loadPlugins, depth = 0 } = around;
  for (const warning of resolved.warnings) log.warn(warning);
  const aside = task.aside === true;
  const { readOnly: declared = false } = command.command;
  const readOnly = aside || (typeof declared === 'function' ? declared(resolved.values) : declared);
  const workplace = await openWorkplace({ ...site, ...around, readOnly, aside }, caller);
  const { env, run, start, effects, dispose } = workplace;
  around.disposers.push(dispose);
  const listeners = (name: string): ReturnType<typeof listenersOf> => [
    ...listenersOf(name, registry.plugins, command.options, resolved.values),
    ...callersListener(name, task),
  ];

  async function calleeTask(name: string, request: CommandRequest & CallerListeners): Promise<Task> {
    const callee = await findCallee({ registry, command, cwd: site.cwd, env, loadPlugins }, name, request);
    const { options, args = [], aside = false, listeners = {} } = request;
    const given = { verbose: resolved.values.verbose, ...options, ...(dryRun && !aside && { 'dry-run': true }) };
    return { ...callee, given, args, aside, listeners };
  }

  async function runCommand(name: string, request: CommandRequest = {}): Promise<{ readonly exitCode: number }> {
    signal.throwIfAborted();
    checkDepth(command.name, name, depth);
    const callee = await calleeTask(name, request);
    const { options, command: definition } = callee.command;
    if (dryRun && !callee.aside && !options['dry-run'] && !definition.readOnly) {
      // It was not written for dry runs, so it may change things behind our back.
      log.info(`Would run: gbp ${[name, ...callee.args].join(' ')}`);
      return { exitCode: 0 };
    }
    const inner = { ...around, depth: depth + 1, log: calleeLog(log, around.reserveStdout, request) };
    const result = resultOf(await definition.run(await createContext(callee, inner, workplace)));
    if (result.exitCode !== 0 && request.check !== false) throw exitFailure(name, result.exitCode);
    return result;
  }

  async function settingsOf(name: string, request: CommandRequest = {}): Promise<CommandSettings> {
    const callee = await calleeTask(name, request);
    return ownSettings(callee.command, optionsOf(callee));
  }

  const contextWith = (settings: CommandSettings): EnteredContext => ({
    ...settings,
    ...{ env, run, start, effects, log, signal },
    program: programName(),
    command: command.name,
    args: task.args,
    cwd: site.cwd,
    config: site.config,
    prompt: createPrompter(signal),
    inRepository: !(site.location instanceof GbpError),
    get repository(): Repository {
      return workplace.repository();
    },
    emit: (name, event) => emit(name, event, listeners(name), forListeners),
    hasListeners: (name) => listeners(name).length > 0,
    async contributions(name): Promise<never[]> {
      const lists = registry.plugins.map((plugin) => {
        const contribute = (plugin.contributes as Record<string, Contributor<never>> | undefined)?.[name];
        return contribute ? blaming(plugin.name, name, contribute) : Promise.resolve([]);
      });
      return (await Promise.all(lists)).flat();
    },
    runCommand: runCommand as Context['runCommand'],
    settingsOf: settingsOf as Context['settingsOf'],
    leave: dispose,
    enter: async (directory) =>
      createContext({ ...task, site: await findSite(resolve(site.cwd, directory), { ...env }) }, around),
  });
  const forListeners = contextWith(settingsFrom(resolved));
  return contextWith(ownSettings(command, resolved));
}
