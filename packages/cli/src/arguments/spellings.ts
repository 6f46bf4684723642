import type { OptionDeclaration } from '@gbp-ts/core';
import type { RegisteredCommand } from '@gbp-ts/core/host';

export interface Spelling {
  /** With its dashes and the command's prefix. */
  readonly flag: string;
  readonly name: string;
  readonly option: OptionDeclaration;
  readonly negated: boolean;
  /** It is built in, and newer than the first release. */
  readonly isNew: boolean;
}

/** Every flag of a command, each option's main one first. */
export function spellingsOf({ options, command, newFlags = [] }: RegisteredCommand): Spelling[] {
  const dashes = `--${command.flagPrefix ?? ''}`;
  return Object.entries(options).flatMap(([name, option]) => {
    if (option.flag === false) return [];
    const spell = (flag: string, word: string, negated = false): Spelling => {
      return { flag, name, option, negated, isNew: newFlags.includes(word) };
    };
    const words = [name, ...(option.aliases ?? [])];
    // Where other arguments are passed on, one-letter flags are the other program's.
    const letters = option.short && !command.flagPrefix ? [`-${option.short}`] : [];
    const negatable = option.type === 'boolean' && option.config !== false;
    const opposite = (word: string): string => (word.startsWith('no-') ? word.slice(3) : `no-${word}`);
    return [
      ...words.map((word) => spell(dashes + word, word)),
      ...letters.map((letter) => spell(letter, letter)),
      ...words
        .filter((word) => negatable && !(opposite(word) in options))
        .map((word) => spell(dashes + opposite(word), word, true)),
    ];
  });
}
