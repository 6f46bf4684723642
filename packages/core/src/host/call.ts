import { GbpError, usageError } from '../errors.ts';
import type { Logger } from '../log/logger.ts';
import type { CommandRequest } from '../plugin/commands.ts';
import type { Environment } from '../process/types.ts';
import { nearest } from '../text/suggest.ts';
import type { RegisteredCommand, Registry } from './registry.ts';
import { findSite, type Site } from './site.ts';

/** Gives the plugins that a command of this section has at a site or, without a site, the built-in ones. */
export type PluginLoader = (section: string, site: Site | undefined) => Promise<Registry>;

interface Caller {
  readonly registry: Registry;
  readonly command: RegisteredCommand;
  readonly cwd: string;
  readonly env: Environment;
  readonly loadPlugins?: PluginLoader | undefined;
}

interface Callee {
  readonly registry: Registry;
  readonly command: RegisteredCommand;
  readonly site: Site;
}

function checkRequest({ name, options, command }: RegisteredCommand, request: CommandRequest): void {
  const unknown = Object.entries(request.options ?? {}).find(
    ([key, value]) => value !== undefined && !Object.hasOwn(options, key),
  )?.[0];
  if (unknown !== undefined) {
    const meant = nearest(unknown, Object.keys(options));
    throw usageError(name, `'gbp ${name}' has no option '${unknown}'`, meant && `Did you mean '${meant}'?`);
  }
  if (request.args?.length && !command.usage) {
    throw usageError(name, `'gbp ${name}' takes no arguments, but got '${request.args.join(' ')}'`);
  }
}

const deepest = 32;

/** Commands that run each other without end would fill the memory, and never get to a signal. */
export function checkDepth(caller: string, name: string, depth: number): void {
  if (depth < deepest) return;
  throw new GbpError(
    'command-loop',
    `'gbp ${caller}' runs 'gbp ${name}' in a chain of ${deepest} commands, which seems to have no end`,
    "Mend the plugin. To run the built-in command whose name it has taken, it passes 'builtIn: true' to runCommand.",
  );
}

/** Finds a command as its own command line would. The site is read anew, since the caller may have changed it. */
export async function findCallee(caller: Caller, name: string, request: CommandRequest): Promise<Callee> {
  const builtIn = request.builtIn ?? caller.registry.isBuiltIn(caller.command.plugin);
  const known = caller.registry.command(name, builtIn);
  const site = await findSite(caller.cwd, { ...caller.env, ...request.env }, known?.command.usesRepository);
  const section = known?.section ?? name.split(' ', 1).join('');
  const own = await caller.loadPlugins?.(section, request.plugins === false ? undefined : site);
  // The caller's plugin may be named in its own section only.
  const registry = own?.command(name, builtIn) ? own : caller.registry;
  const command = registry.command(name, builtIn);
  if (!command) {
    throw new GbpError(
      'unknown-command',
      `'gbp ${caller.command.name}' needs the command '${name}', which no plugin has`,
      "Run 'gbp plugin list' to see which plugins load here.",
    );
  }
  checkRequest(command, request);
  return { registry, command, site };
}

/** Under `--json`, standard output is the caller's alone. */
export function calleeLog(log: Logger, reserveStdout: boolean, request: CommandRequest): Logger {
  if (!reserveStdout && !request.log) return log;
  const aside: Partial<Logger> = { print: (output) => log.info(String(output)), printJson: () => undefined };
  return { ...log, ...(reserveStdout && aside), ...request.log };
}

/** What a command's `run` returned, as a result with an exit code. */
export function resultOf(returned: unknown): { readonly exitCode: number } {
  const result: { exitCode?: unknown } = typeof returned === 'object' ? { ...returned } : { exitCode: returned };
  return { ...result, exitCode: typeof result.exitCode === 'number' ? result.exitCode : 0 };
}

export function exitFailure(name: string, exitCode: number): GbpError {
  const message = `'gbp ${name}' ended with status ${exitCode}`;
  return new GbpError('command-failed', message, 'Mend what it reports, and run the command again.', { exitCode });
}
