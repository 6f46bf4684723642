import { GbpError, nearest } from '@gbp-ts/core';
import type { RegisteredCommand, Registry } from '@gbp-ts/core/host';

interface Selection {
  readonly command: RegisteredCommand;
  readonly args: readonly string[];
}

/** The second words of the commands that start with this one. */
export function subcommandsOf(registry: Registry, name: string): string[] {
  return registry.commandNames
    .filter((other) => other.startsWith(`${name} `))
    .map((other) => other.slice(name.length + 1));
}

export function unknownCommand(registry: Registry, name: string, word = ''): GbpError {
  const subcommands = subcommandsOf(registry, name);
  const parent = subcommands.length > 0 ? `${name} ` : '';
  const meant = parent ? nearest(word, subcommands) : nearest(name, registry.commandNames);
  const otherwise = parent ? `Write one of ${subcommands.join(', ')}.` : "Run 'gbp list-cmds' to see the commands.";
  return new GbpError(
    'unknown-command',
    `'${parent ? (parent + word).trim() : name}' is no gbp command`,
    meant ? `Did you mean 'gbp ${parent}${meant}'?` : otherwise,
    { exitCode: 2 },
  );
}

/** The command or subcommand that a command line starts with, and the rest of the line. */
export async function select(
  registry: Registry,
  [name = '', ...given]: readonly string[],
): Promise<Selection | undefined> {
  const subcommandOf = ([word, ...args]: readonly string[]): Selection | undefined => {
    const command = word === undefined ? undefined : registry.command(`${name} ${word}`);
    return command && { command, args };
  };
  const direct = subcommandOf(given);
  if (direct) return direct;
  const command = registry.command(name);
  if (!command) return undefined;
  const args = (await command.command.rewriteArguments?.(given)) ?? given;
  const rewritten = subcommandOf(args);
  if (rewritten) return rewritten;
  const [word = ''] = args;
  if (!command.command.usage && /^\w/.test(word) && subcommandsOf(registry, name).length > 0) {
    throw unknownCommand(registry, name, word);
  }
  return { command, args };
}
