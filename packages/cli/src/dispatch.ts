import { GbpError, nearest } from '@gbp-ts/core';
import { createLogger, Registry, type RegisteredCommand } from '@gbp-ts/core/host';
import manifest from '../package.json' with { type: 'json' };
import { readArguments } from './arguments/read.ts';
import { builtInPlugins } from './built-in.ts';
import { commandHelp, commandList, overview } from './help.ts';

interface Selection {
  readonly command: RegisteredCommand;
  readonly args: readonly string[];
}

function unknownCommand(registry: Registry, name: string): GbpError {
  const meant = nearest(name, registry.commandNames);
  const remedy = meant ? `Did you mean 'gbp ${meant}'?` : "Run 'gbp list-cmds' to see the commands.";
  return new GbpError('unknown-command', `'${name}' is not a valid command`, remedy, { exitCode: 2 });
}

async function select(registry: Registry, [name = '', ...given]: readonly string[]): Promise<Selection> {
  const subcommandOf = ([word, ...args]: readonly string[]): Selection | undefined => {
    const command = word === undefined ? undefined : registry.command(`${name} ${word}`);
    return command && { command, args };
  };
  const direct = subcommandOf(given);
  if (direct) return direct;
  const command = registry.command(name);
  if (!command) throw unknownCommand(registry, name);
  const args = (await command.command.rewriteArguments?.(given)) ?? given;
  return subcommandOf(args) ?? { command, args };
}

/** Answers a command line, and returns the exit code. */
export async function dispatch(argv: readonly string[]): Promise<number> {
  const print = (text: string, exitCode = 0): number => {
    createLogger().print(text);
    return exitCode;
  };
  const version = `gbp ${manifest.version} (gbp-ts)`;
  const [first, ...rest] = argv;
  if (first === '--version' || first === 'version') return print(version);

  const registry = new Registry();
  for (const plugin of builtInPlugins) registry.add(plugin);
  if (first === undefined) return print(overview(registry), 1);
  if (first === 'list-cmds' || first === '--list-cmds') return print(commandList(registry));
  if (['help', '--help', '-h'].includes(first)) {
    return print(rest.length > 0 ? commandHelp(registry, (await select(registry, rest)).command) : overview(registry));
  }

  const { command, args } = await select(registry, argv);
  const parsed = readArguments(command, args);
  if (parsed === 'help') return print(commandHelp(registry, command));
  if (parsed === 'version') return print(version);
  return (await import('./execute.ts')).execute(registry, command, parsed);
}
