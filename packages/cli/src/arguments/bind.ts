import { usageError } from '@gbp-ts/core';
import type { Flags, RegisteredCommand } from '@gbp-ts/core/host';
import { CliBuilder } from 'clipanion/lib/core.js';
import { rewrite, standIn, wordFor } from './rewrite.ts';
import { spellingsOf } from './spellings.ts';

export interface Arguments {
  readonly flags: Flags;
  readonly args: readonly string[];
}

const batchSize = 50;

/** Clipanion takes quadratic time, which would be seconds for the thousands of files that a shell's pattern may give. */
function inBatches(words: readonly string[]): string[][] {
  const endOfOptions = words.indexOf('--');
  return Array.from({ length: Math.ceil(words.length / batchSize) }, (_, index) => {
    const start = index * batchSize;
    return [...(endOfOptions < start ? ['--'] : []), ...words.slice(start, start + batchSize)];
  });
}

/** Binds options and arguments with a clipanion command that is made from the declarations. */
export function bindArguments(command: RegisteredCommand, argv: readonly string[]): Arguments | 'help' | 'version' {
  const spellings = spellingsOf(command);
  const words = rewrite(command, spellings, argv);
  if (typeof words === 'string') return words;

  const cli = new CliBuilder();
  const builder = cli.command();
  // Clipanion builds a state machine over the options that it is given, so it gets only those in use.
  const typed = new Set(words.map((word) => word.split('=', 1).join('')));
  const used = spellings.filter((spelling) => typed.has(wordFor(spelling)));
  const byFlag = new Map(used.map((each) => [each.negated ? standIn(each.name) : wordFor(each), each]));
  for (const [flag, { option }] of byFlag)
    builder.addOption({ names: [flag], arity: option.type === 'boolean' ? 0 : 1 });
  builder.addRest();
  builder.setContext({});
  const { process } = cli.compile();
  const states = inBatches(words).map((batch) => process(batch));

  const args = states.flatMap(({ positionals }) => positionals).map(({ value }) => value);
  if (args.length > 0 && !command.command.usage) {
    throw usageError(command.name, `'gbp ${command.name}' takes no arguments, but got '${args.join(' ')}'`);
  }
  const flags = new Map<string, string[]>();
  for (const { name: flag, value } of states.flatMap(({ options }) => options)) {
    const name = byFlag.get(flag)?.name ?? flag;
    flags.set(name, [...(flags.get(name) ?? []), String(value)]);
  }
  return { flags, args };
}
