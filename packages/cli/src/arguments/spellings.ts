import type { OptionDeclaration } from '@gbp-ts/core';
import type { RegisteredCommand } from '@gbp-ts/core/host';

export interface Spelling {
  /** With its dashes and the command's prefix. */
  readonly flag: string;
  readonly name: string;
  readonly option: OptionDeclaration;
  readonly negated: boolean;
}

/** Every flag of a command, each option's main one first. */
export function spellingsOf({ options, command }: RegisteredCommand): Spelling[] {
  const dashes = `--${command.flagPrefix ?? ''}`;
  return Object.entries(options).flatMap(([name, option]) => {
    if (option.flag === false) return [];
    const spell = (flag: string, negated = false): Spelling => ({ flag, name, option, negated });
    const words = [name, ...(option.aliases ?? [])];
    // Where other arguments are passed on, one-letter flags are the other program's.
    const short = option.short && !command.flagPrefix ? [spell(`-${option.short}`)] : [];
    const negatable = option.type === 'boolean' && option.config !== false;
    const opposites = (negatable ? words : []).map((word) => (word.startsWith('no-') ? word.slice(3) : `no-${word}`));
    return [
      ...words.map((word) => spell(dashes + word)),
      ...short,
      ...opposites.filter((word) => !(word in options)).map((word) => spell(dashes + word, true)),
    ];
  });
}
