import { GbpError, nearest } from '@gbp-ts/core';
import type { RegisteredCommand, Registry } from '@gbp-ts/core/host';
// The parser alone: clipanion's command classes open the standard streams, which costs more than the parsing.
import { CliBuilder } from 'clipanion/lib/core.js';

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
  const lacksSubcommand = parent && /^(-|$)/.test(word);
  return new GbpError(
    'unknown-command',
    lacksSubcommand
      ? `'gbp ${name}' needs a subcommand as its next word`
      : `'${parent ? parent + word : name}' is no gbp command`,
    meant ? `Did you mean 'gbp ${parent}${meant}'?` : otherwise,
    { exitCode: 2 },
  );
}

/** Has clipanion find the command with the longest path. The words after it are left for that command's options. */
function longestMatch(registry: Registry, argv: readonly string[]): Selection | undefined {
  const paths = registry.commandNames.map((name) => name.split(' ')).filter(([first]) => first === argv[0]);
  if (paths.length === 0) return undefined;
  const cli = new CliBuilder();
  // The first word alone is a path too, so that every line has a match.
  for (const path of [argv.slice(0, 1), ...paths.filter(({ length }) => length > 1)]) {
    const builder = cli.command();
    builder.addPath(path);
    builder.addProxy();
    builder.setContext({});
  }
  const { path } = cli.compile().process(argv.slice(0, 2));
  const command = registry.command(path.join(' '));
  return command && { command, args: argv.slice(path.length) };
}

/** The command or subcommand that a command line starts with, and the rest of the line. */
export async function route(registry: Registry, argv: readonly string[]): Promise<Selection | undefined> {
  const [name = ''] = argv;
  const direct = longestMatch(registry, argv);
  if (!direct) return undefined;
  const definition = direct.command.command;
  // A trust record's declarations, from which help works, hold no functions.
  const rewritten =
    typeof definition.rewriteArguments === 'function' ? await definition.rewriteArguments(direct.args) : undefined;
  const path = direct.command.name.split(' ');
  const selection = (rewritten && longestMatch(registry, [...path, ...rewritten])) ?? direct;
  const { command, args } = selection;
  if (
    command.name === name &&
    !command.command.usage &&
    /^\w/.test(args[0] ?? '') &&
    subcommandsOf(registry, name)[0]
  ) {
    throw unknownCommand(registry, name, args[0]);
  }
  return selection;
}
