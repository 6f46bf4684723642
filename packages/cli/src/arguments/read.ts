import { nearest, usageError } from '@gbp-ts/core';
import type { RegisteredCommand } from '@gbp-ts/core/host';
import { spellingsOf, type Spelling } from './spellings.ts';

export interface Arguments {
  /** Each as `--name`, `--no-name` or `--name=value`, by the option's declared name. */
  readonly flags: readonly string[];
  readonly args: readonly string[];
}

function findSpelling(command: RegisteredCommand, spellings: readonly Spelling[], typed: string): Spelling {
  const exact = spellings.find(({ flag }) => flag === typed);
  const [first, ...others] = exact
    ? [exact]
    : spellings.filter(({ flag }) => typed.length > 2 && flag.startsWith(typed));
  if (!first) {
    const meant =
      typed.length > 2 &&
      nearest(
        typed,
        spellings.map(({ flag }) => flag),
      );
    throw usageError(command.name, `No such option: ${typed}`, meant ? `Did you mean ${meant}?` : undefined);
  }
  if (others.every(({ name, negated }) => name === first.name && negated === first.negated)) return first;
  const candidates = [first, ...others].map(({ flag }) => flag).join(', ');
  throw usageError(command.name, `Ambiguous option: ${typed}`, `Write one of ${candidates}.`);
}

/**
 * Rewrites what gbp accepts and clipanion does not: unique prefixes, `-Dvalue`, values that start with a dash, and
 * arguments meant for another program.
 */
export function readArguments(command: RegisteredCommand, argv: readonly string[]): Arguments | 'help' | 'version' {
  const { flagPrefix, usage } = command.command;
  const spellings = spellingsOf(command);
  const pending = argv.toReversed();
  const flags: string[] = [];
  const args: string[] = [];

  for (let word; (word = pending.pop()) !== undefined;) {
    if (word === '--help' || (word === '-h' && !spellings.some(({ flag }) => flag === '-h'))) return 'help';
    if (word === '--version' && !spellings.some(({ flag }) => flag === '--version')) return 'version';
    if (flagPrefix ? !word.startsWith(`--${flagPrefix}`) : !/^-./.test(word)) {
      args.push(word);
      continue;
    }
    if (word === '--') {
      args.push(...pending.splice(0).reverse());
      continue;
    }
    const isLong = word.startsWith('--');
    const [, typed = word, attached] = (isLong ? /^([^=]*)=([^]*)$/ : /^(..)([^]+)$/).exec(word) ?? [];
    const { name, option, negated, flag } = findSpelling(command, spellings, typed);
    if (option.type === 'boolean') {
      if (attached !== undefined && isLong) throw usageError(command.name, `${flag} takes no value`);
      if (attached !== undefined) pending.push(`-${attached}`);
      flags.push(negated ? `--no-${name}` : `--${name}`);
      continue;
    }
    const value = attached ?? pending.pop();
    if (value === undefined) throw usageError(command.name, `${flag} needs a value`);
    flags.push(`--${name}=${value}`);
  }
  if (args.length > 0 && !usage)
    throw usageError(command.name, `'gbp ${command.name}' takes no arguments, but got '${args.join(' ')}'`);
  return { flags, args };
}
