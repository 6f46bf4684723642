interface Style {
  /** Whether `\w` and `\d` mean ASCII alone. In Python they cover all of Unicode. */
  readonly ascii: boolean;
  /** Whether letters must match in either case without the help of a flag. */
  readonly bothCases: boolean;
}

const controls: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

const spell = (character: string): string =>
  /\w/.test(character) ? character : `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;

/** The inside of a class for `\w`, `\d` or `\s`. */
function shorthand(letter: string, { ascii }: Style): string | undefined {
  return { w: ascii ? '\\w' : '\\p{L}\\p{N}_', d: ascii ? '\\d' : '\\p{Nd}', s: '\\s' }[letter.toLowerCase()];
}

function escapedCharacter(escape: string): string {
  const text = escape.slice(1);
  if (/^[xuU][\da-fA-F]{2,}$/.test(text)) return String.fromCodePoint(parseInt(text.slice(1), 16));
  if (/^[0-7]+$/.test(text)) return String.fromCodePoint(parseInt(text, 8));
  const character = controls[text] ?? text;
  if (/^([a-z\d]|$)/i.test(character)) throw new SyntaxError(`'${escape}' is not a known escape`);
  return character;
}

/** The range, and if need be its counterparts in the other case. */
function spellRange(from: string, to: string, { bothCases }: Style): string {
  const ranges = [[from, to]];
  if (bothCases) ranges.push([from.toLowerCase(), to.toLowerCase()], [from.toUpperCase(), to.toUpperCase()]);
  return ranges
    .filter(([low = '', high = ''], index) => index === 0 || (low.length === 1 && high.length === 1 && low <= high))
    .map(([low = '', high = '']) => (low === high ? spell(low) : `${spell(low)}-${spell(high)}`))
    .join('');
}

export function translateLiteral(character: string, style: Style): string {
  return style.bothCases ? `[${spellRange(character, character, style)}]` : spell(character);
}

export function translateEscape(escape: string, style: Style): string {
  const letter = escape.slice(1);
  const set = shorthand(letter, style);
  if (set) return `[${/[A-Z]/.test(letter) ? '^' : ''}${set}]`;
  const word = `[${shorthand('w', style) ?? ''}]`;
  const boundary = `(?<=${word})(?!${word})|(?<!${word})(?=${word})`;
  const anchor = { A: '^', Z: '$', b: `(?:${boundary})`, B: `(?!${boundary})` }[letter];
  return anchor ?? translateLiteral(escapedCharacter(escape), style);
}

export function translateClass(text: string, style: Style): string {
  const [, negated, inside] = /^\[(\^?)(\]?(?:\\[^]|[^\\\]])*)\]$/u.exec(text) ?? [];
  if (!inside) throw new SyntaxError("a ']' is missing");
  const items = inside.match(/\\(?:x\w{2}|u\w{4}|U\w{8}|[0-7]{1,3}|[^])|[^]/gu) ?? [];
  const character = (item: string): string => (item.startsWith('\\') ? escapedCharacter(item) : item);
  // A negated shorthand cannot stand inside a class, so the class becomes a choice of several.
  const choices: string[] = [];
  for (let index = 0, item; (item = items[index]) !== undefined; index++) {
    const last = items[index + 1] === '-' ? items[index + 2] : undefined;
    if (/^\\[wds]$/i.test(item)) {
      choices.push(translateEscape(item, style));
    } else {
      choices.push(`[${spellRange(character(item), character(last ?? item), style)}]`);
      if (last !== undefined) index += 2;
    }
  }
  // Choices may overlap. Inside a look-ahead, a failed match does not try each of them again.
  return `(?:(?${negated ? '!' : '='}${choices.join('|')})[^])`;
}
