import { nearest, usageError } from '@gbp-ts/core';
import type { RegisteredCommand } from '@gbp-ts/core/host';
import type { Spelling } from './spellings.ts';

/** Clipanion binds flags of letters and dashes only, and reads every `--no-` as a negation. */
const isPlain = (flag: string): boolean => /^(--(?!no-)[a-z]+(-[a-z]+)*|-[a-gi-zA-Z])$/.test(flag);

/** A flag of letters alone that can stand for any option. */
export function standIn(name: string): string {
  return `--option-${Buffer.from(name)
    .toString('hex')
    .replace(/\d/g, (digit) => 'ghijklmnop'.charAt(Number(digit)))}`;
}

/** What clipanion is to read for a flag: itself, where it can. */
export function wordFor({ flag, name, negated }: Spelling): string {
  if (negated) return standIn(name).replace('--', '--no-');
  return isPlain(flag) ? flag : standIn(name);
}

/** The flag that was typed, in full or by a unique start. */
function expand(command: RegisteredCommand, spellings: readonly Spelling[], typed: string): Spelling {
  const exact = spellings.find(({ flag }) => flag === typed);
  if (exact) return exact;
  const matches = spellings.filter(({ flag }) => typed.length > 2 && flag.startsWith(typed));
  const older = matches.filter(({ isNew }) => !isNew);
  const [first, ...others] = older.length > 0 ? older : matches;
  if (!first) {
    const flags = spellings.map(({ flag }) => flag);
    const meant = typed.length > 2 && nearest(typed, flags);
    throw usageError(command.name, `No such option: ${typed}`, meant ? `Did you mean ${meant}?` : undefined);
  }
  if (others.every(({ name, negated }) => name === first.name && negated === first.negated)) return first;
  const candidates = matches.map(({ flag }) => flag).join(', ');
  throw usageError(command.name, `Ambiguous option: ${typed}`, `Write one of ${candidates}.`);
}

/**
 * Rewrites what gbp accepts and clipanion does not: unique prefixes, `-Dvalue`, values that start with a dash, and
 * arguments meant for another program. As in gbp, `--help` and `--version` end the line wherever they stand.
 */
export function rewrite(
  command: RegisteredCommand,
  spellings: readonly Spelling[],
  argv: readonly string[],
): string[] | 'help' | 'version' {
  const { flagPrefix, passesFlagsOn } = command.command;
  const isOwn = (word: string): boolean => spellings.some(({ flag }) => flag === word);
  const pending = argv.toReversed();
  const words: string[] = [];
  const passedOn: string[] = [];

  for (let word; (word = pending.pop()) !== undefined;) {
    if (word === '--help' || (word === '-h' && !isOwn(word))) return 'help';
    if (word === '--version' && !isOwn(word)) return 'version';
    if (flagPrefix ? !word.startsWith(`--${flagPrefix}`) : !/^-./s.test(word)) {
      (flagPrefix || passesFlagsOn ? passedOn : words).push(word);
      continue;
    }
    if (word === '--') return [...words, word, ...passedOn, ...pending.reverse()];
    if (passesFlagsOn && !isOwn(word.split('=', 1).join(''))) {
      passedOn.push(word);
      continue;
    }
    const isLong = word.startsWith('--');
    const [, typed = word, attached] = (isLong ? /^([^=]*)=([^]*)$/ : /^(..)([^]+)$/).exec(word) ?? [];
    const spelling = expand(command, spellings, typed);
    if (spelling.option.type === 'boolean') {
      if (attached !== undefined && isLong) throw usageError(command.name, `${spelling.flag} takes no value`);
      if (attached !== undefined) pending.push(`-${attached}`);
      words.push(wordFor(spelling));
      continue;
    }
    const value = attached ?? pending.pop();
    if (value === undefined) throw usageError(command.name, `${spelling.flag} needs a value`);
    words.push(`${wordFor(spelling)}=${value}`);
  }
  return [...words, '--', ...passedOn];
}
