import { errorMessage, GbpError, readLimit } from '@gbp-ts/core';
import { translateClass, translateEscape, translateLiteral } from './pattern-characters.ts';

const token =
  /\(\?#[^)]*\)|\(\?P<\w+>|\(\?P=\w+\)|\(\?[a-z]*(?:-[a-z]+)?[:)]|\(\?(?:<?[=!]|>)?|\[\^?\]?(?:\\[^]|[^\\\]])*\]?|(?:[*+?]|\{\d*,\d*\}|\{\d+\})[?+]?|\\(?:x\w{2}|u\w{4}|U\w{8}|0[0-7]{0,2}|[0-7]{3}|\d\d?|[^])|[^]/uy;

interface Group {
  /** The translated pieces; a quantifier applies to the last. */
  readonly pieces: string[];
  readonly opening: string;
  /** Python's inline flags that hold in it. */
  flags: string;
}

/** Rewrites a Python pattern for JavaScript's Unicode mode. The Nth capturing group gets the name `gN`. */
class Translation {
  private readonly root: Group = { pieces: [], opening: '', flags: '' };
  private readonly open: Group[] = [];
  private readonly names: (string | undefined)[] = [];
  private atomicGroups = 0;

  constructor(pattern: string, flags: string) {
    this.root.flags = flags.includes('i') ? 'i' : '';
    for (let at = 0; at < pattern.length;) {
      token.lastIndex = at;
      const piece = token.exec(pattern)?.[0] ?? '';
      const verbose = this.current.flags.includes('x');
      at = verbose && piece === '#' ? pattern.indexOf('\n', at) + 1 || pattern.length : at + piece.length;
      if (!piece.startsWith('(?#') && !(verbose && /^[\s#]/.test(piece))) this.add(piece);
    }
    if (this.open.length > 0) throw new SyntaxError("a ')' is missing");
  }

  toRegExp(flags: string): RegExp {
    const all = new Set(`u${flags}${this.root.flags.includes('i') ? 'i' : ''}`);
    return new RegExp(this.root.pieces.join(''), [...all].join(''));
  }

  private get current(): Group {
    return this.open.at(-1) ?? this.root;
  }

  private add(piece: string): void {
    const { pieces, flags } = this.current;
    // JavaScript's flag covers a whole pattern, so in a group such as (?i:…) both cases are spelt out.
    const style = { ascii: flags.includes('a'), bothCases: flags.includes('i') && !this.root.flags.includes('i') };
    if (piece.startsWith('(?P=')) pieces.push(`\\k<g${this.names.indexOf(piece.slice(4, -1)) + 1}>`);
    else if (piece.startsWith('(')) this.openGroup(piece);
    else if (piece === ')') this.closeGroup();
    else if (/^([*+?]|\{.)/.test(piece)) this.repeat(piece);
    else if (piece.startsWith('[')) pieces.push(translateClass(piece, style));
    else if (/^\\[1-9]\d?$/.test(piece)) pieces.push(`\\k<g${piece.slice(1)}>`);
    else if (piece.startsWith('\\')) pieces.push(translateEscape(piece, style));
    else if (piece === '.') pieces.push(flags.includes('s') ? '[^]' : '[^\\n]');
    else pieces.push('^$|'.includes(piece) ? piece : translateLiteral(piece, style));
  }

  private openGroup(piece: string): void {
    const { flags } = this.current;
    const [, added, removed = '', end] = /^\(\?([a-z]*)(?:-([a-z]+))?([:)])$/.exec(piece) ?? [];
    const inner = Array.from(flags + (added ?? ''))
      .filter((flag) => !removed.includes(flag))
      .join('');
    const unsupported =
      piece === '(?' || /[^aimsux]/.test(inner) || (removed.includes('i') && this.root.flags.includes('i'));
    if (unsupported) throw new SyntaxError(`'${piece}' starts a group that is not supported`);
    if (end === ')') {
      this.current.flags = inner;
      return;
    }
    const captures = piece === '(' || piece.startsWith('(?P<');
    const opening = captures ? `(?<g${this.names.push(piece.slice(4, -1))}>` : end ? '(?:' : piece;
    this.open.push({ pieces: [], opening, flags: inner });
  }

  private closeGroup(): void {
    const group = this.open.pop();
    if (!group) throw new SyntaxError("a ')' has no '('");
    const inner = group.pieces.join('');
    this.current.pieces.push(group.opening === '(?>' ? this.atomic(inner) : `${group.opening}${inner})`);
  }

  private repeat(piece: string): void {
    const { pieces } = this.current;
    const atom = pieces.pop();
    if (atom === undefined || atom === '|') throw new SyntaxError(`there is nothing for '${piece}' to repeat`);
    const possessive = /.\+$/.test(piece);
    const repeated = `(?:${atom})${(possessive ? piece.slice(0, -1) : piece).replace('{,', '{0,')}`;
    pieces.push(possessive ? this.atomic(repeated) : repeated);
  }

  /** A look-ahead never gives back what it matched. */
  private atomic(inner: string): string {
    const name = `a${++this.atomicGroups}`;
    return `(?:(?=(?<${name}>${inner}))\\k<${name}>)`;
  }
}

/**
 * A pattern in Python's syntax, for single lines.
 * @param option Where it came from, for the message.
 * @param flags JavaScript's.
 */
export function compilePattern(pattern: string, option: string, flags = ''): RegExp {
  // Compiling takes quadratic time.
  const longest = readLimit(process.env, 'GBPTS_MAX_PATTERN_LENGTH');
  try {
    if (pattern.length > longest) {
      throw new RangeError(`it has more than ${longest} characters, the limit in GBPTS_MAX_PATTERN_LENGTH`);
    }
    return new Translation(pattern, flags).toRegExp(flags);
  } catch (error) {
    const reason = errorMessage(error).replace(/^Invalid regular expression: .*: /s, '');
    throw new GbpError(
      'bad-pattern',
      `${option}: cannot use the pattern '${pattern.slice(0, 200)}': ${reason}`,
      "Write it in the syntax of Python's re module.",
    );
  }
}
