import type { Context, OptionDeclaration } from '@gbp-ts/core';
import type { RegisteredCommand, Registry } from '@gbp-ts/core/host';
import { spellingsOf } from '../../arguments/spellings.ts';
import { listExternals } from '../../external.ts';
import type { Host } from '../../plugins/host.ts';
import { siteOf } from '../../site.ts';

/** A word, and after a tab what it means. */
type Candidate = string;

/** Files and directories are left to the shell. */
type Answer = Candidate[] | ':file' | ':directory';

const refPrefixes = {
  branch: ['refs/heads'],
  tag: ['refs/tags'],
  revision: ['refs/heads', 'refs/tags', 'refs/remotes'],
};

async function valuesOf(context: Context, option: OptionDeclaration): Promise<Answer> {
  if (option.type === 'boolean') return [];
  if (option.type === 'choice') return [...option.choices];
  if (option.type === 'tristate') return ['auto', 'on', 'off'];
  const kind = option.complete ?? (option.type === 'path' ? 'file' : undefined);
  if (kind === 'file' || kind === 'directory') return `:${kind}`;
  return kind ? namesOf(context, kind) : [];
}

async function namesOf(context: Context, kind: keyof typeof refPrefixes | 'remote'): Promise<Candidate[]> {
  if (!context.inRepository) return [];
  const { repository } = context;
  if (kind === 'remote') {
    return [...(await repository.gitConfig()).keys()].flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
  }
  return (await repository.refs(...refPrefixes[kind])).map(({ name }) => name.replace(/^refs\/\w+\//, ''));
}

/** The commands, or the subcommands of `parent`. */
function commandsBelow(registry: Registry, parent: string): Candidate[] {
  return registry.commands.flatMap(({ name, command }) => {
    if (!name.startsWith(parent)) return [];
    const [word = '', subcommand] = name.slice(parent.length).split(' ');
    if (subcommand === undefined) return [`${word}\t${command.summary}`];
    return registry.command(word) ? [] : [word];
  });
}

async function argumentsOf(context: Context, { command }: RegisteredCommand, first: Candidate[]): Promise<Answer> {
  if (first.length > 0 || !command.usage) return first;
  return /^\[?(REPOSITORY|REMOTE)\b/.test(command.usage) && command.usesRepository !== false
    ? namesOf(context, 'remote')
    : ':file';
}

async function complete(context: Context, registry: Registry, words: string[], current: string): Promise<Answer> {
  const [name, second] = words;
  if (name === undefined)
    return [...commandsBelow(registry, ''), 'help\tExplain a command', ...listExternals(registry).keys()];
  const command = registry.command(`${name} ${second ?? ''}`) ?? registry.command(name);
  const group = words.length === 1 ? commandsBelow(registry, `${name} `) : [];
  if (!command) return group.length > 0 ? group : ':file';
  const spellings = spellingsOf(command);
  const taking = (word: string | undefined): OptionDeclaration | undefined =>
    spellings.find(({ flag, option }) => flag === word && option.type !== 'boolean')?.option;

  const attachedTo = /^(--[^=]+)=/.exec(current)?.[1];
  const option = taking(attachedTo ?? words.at(-1));
  if (option) {
    const values = await valuesOf(context, option);
    return attachedTo && typeof values === 'object' ? values.map((value) => `${attachedTo}=${value}`) : values;
  }
  if (current.startsWith('-')) {
    const flags = spellings.filter(({ flag }) => flag.startsWith('--'));
    return [
      ...flags.map(({ flag, option }) => `${flag}${option.type === 'boolean' ? '' : '='}\t${option.description}`),
      '--help\tExplain this command',
    ];
  }
  const rest = words.slice(command.name.split(' ').length);
  const isFirst = rest.every((word, index) => word.startsWith('-') || taking(rest[index - 1]));
  const first = [...commandsBelow(registry, `${command.name} `), ...(command.command.actions ?? [])];
  if (['config', 'man'].includes(name)) first.push(...commandsBelow(registry, ''));
  return argumentsOf(context, command, isFirst ? first : []);
}

export async function run(context: Context, host: Host): Promise<void> {
  await host.addConfigured(siteOf(context), { runTrusted: false });
  host.registry.builtInFirst = context.args[0] === '--builtin';
  const words = context.args.slice(
    ['help', '--builtin'].includes(context.args[0] ?? '') && context.args.length > 1 ? 1 : 0,
  );
  const current = words.pop() ?? '';
  const answer = await complete(context, host.registry, words, current);
  const lines = typeof answer === 'string' ? [answer] : answer.filter((candidate) => candidate.startsWith(current));
  for (const line of new Set(lines)) context.log.print(line.replaceAll('\n', ' '));
}
