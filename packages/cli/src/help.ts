import { formatColumns, type OptionDeclaration } from '@gbp-ts/core';
import { asCalled, type RegisteredCommand, type Registry } from '@gbp-ts/core/host';
import { subcommandsOf } from './arguments/route.ts';
import { spellingsOf } from './arguments/spellings.ts';

const width = 80;

function wrap(text: string, indent: string): string {
  const lines: string[] = [];
  for (const word of asCalled(text.trim()).replaceAll('\n', ' ').split(' ')) {
    const longer = `${lines.at(-1) ?? ''} ${word}`;
    if (lines.length > 0 && longer.length <= width) lines[lines.length - 1] = longer;
    else if (word) lines.push(indent + word);
  }
  return lines.join('\n');
}

function commandTable(rows: readonly (readonly [string, string])[]): string {
  return ['Commands:', ...formatColumns(rows, '  ')].join('\n');
}

function summaries(registry: Registry, names: readonly string[]): [string, string][] {
  return names.map((name) => [name, registry.command(name)?.command.summary ?? '']);
}

/** @param externals The `gbp-NAME` programs on PATH, by name. */
export function commandList(registry: Registry, externals: ReadonlyMap<string, string>): string {
  const names = registry.commandNames;
  const topLevel = (among: string[]): string[] =>
    among.filter((name) => !among.some((parent) => name.startsWith(`${parent} `)));
  const isExternal = (name: string): boolean => externals.has(name.replace(/ .*/, ''));
  const yields = (name: string): boolean => {
    const command = registry.command(name);
    return command !== undefined && registry.yields(command);
  };
  const displaced = topLevel(registry.newCommandNames.filter((name) => isExternal(name) || !yields(name)));
  return commandTable([
    ...summaries(registry, topLevel(names.filter((name) => !(isExternal(name) && yields(name))))),
    ...externals,
    ...displaced.map((name) => [`--builtin ${name}`, registry.command(name, true)?.command.summary ?? ''] as const),
  ]);
}

export function overview(commands: string, words = '<command>'): string {
  return [`Usage: gbp ${words} [options]`, commands, `'gbp help ${words}' explains each one.`]
    .map(asCalled)
    .join('\n\n');
}

/** For a name that has subcommands and is no command itself. */
export function groupHelp(registry: Registry, name: string): string {
  const subcommands = subcommandsOf(registry, name).map((word) => `${name} ${word}`);
  return overview(commandTable(summaries(registry, subcommands)), `${name} <command>`);
}

function valueName(option: OptionDeclaration): string {
  if (option.type === 'boolean') return '';
  if (option.type === 'choice') return `=${option.valueName ?? option.choices.join('|')}`;
  const byType = { tristate: 'auto|on|off', integer: 'N', path: 'PATH', string: 'VALUE', list: 'VALUE' };
  return `=${option.valueName ?? ('hook' in option ? 'COMMAND' : byType[option.type])}`;
}

export interface OptionHelp {
  readonly name: string;
  /** Its name in `gbp.conf`, if it can be set there. */
  readonly key: string | undefined;
  readonly flags: string;
  readonly description: string;
}

export function describeOptions(command: RegisteredCommand): OptionHelp[] {
  const spellings = spellingsOf(command);
  return Object.entries(command.options).map(([name, option]) => {
    const flags = spellings.filter((spelling) => spelling.name === name).map(({ flag }) => flag);
    const written = flags.map((flag) => (flag.startsWith('--') ? flag + valueName(option) : flag));
    const shownDefault = option.default === true ? 'on' : String(option.default ?? '');
    const notes = [
      option.default !== false && shownDefault && ` (default: ${shownDefault})`,
      option.type === 'list' && option.flag !== false && ' (repeatable)',
    ];
    return {
      name,
      key: option.config === false ? undefined : name,
      flags: written.join(', ') || `${name} (in gbp.conf only)`,
      description: option.description + notes.filter(Boolean).join(''),
    };
  });
}

export function usageLine({ name, command }: RegisteredCommand): string {
  return asCalled(`gbp ${name} [options] ${command.usage ?? ''}`.trimEnd());
}

export function commandHelp(registry: Registry, registered: RegisteredCommand): string {
  const { name, command } = registered;
  const subcommands = subcommandsOf(registry, name).map((word) => `${name} ${word}`);
  const options = describeOptions(registered).map(
    ({ flags, description }) => `  ${flags}\n${wrap(description, '      ')}`,
  );
  const examples = (command.examples ?? []).map(
    (example) => `  # ${example.description}\n  ${asCalled(example.command)}`,
  );
  return [
    `Usage: ${usageLine(registered)}`,
    `${command.summary}.`,
    ...(command.description?.split('\n\n') ?? []).map((paragraph) => wrap(paragraph.replace(/\s+/g, ' '), '')),
    ...(subcommands.length > 0 ? [commandTable(summaries(registry, subcommands))] : []),
    `Options:\n${options.join('\n')}`,
    ...(examples.length > 0 ? [`Examples:\n${examples.join('\n\n')}`] : []),
  ].join('\n\n');
}
