import { describePlace, GbpError, readLimit, type Environment, type IniEntry, type Limit } from '@gbp-ts/core';

interface Token {
  readonly text: string;
  readonly line: number;
}

const tokenPattern =
  /\s+|#.*|'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"|qw\s*(?:\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}|\/[^/]*\/)|\$ENV\{'?\w+'?\}|=>|\d+\.\d+|\w+|[^]/g;
const escapes: Readonly<Record<string, string>> = { n: '\n', t: '\t' };

function* tokenize(source: string): Generator<Token, undefined> {
  let line = 1;
  for (const [text] of source.matchAll(tokenPattern)) {
    if (text === '__END__') return;
    if (!/^[\s#]/.test(text)) yield { text, line };
    line += text.split('\n').length - 1;
  }
}

/** Reads literals and `join`. Nothing is evaluated, so a file cannot make us run anything. */
class HashReader {
  private readonly tokens: Generator<Token, undefined>;
  private next: Token = { text: '', line: 1 };
  /** What the separators of `join` have added. */
  private added = 0;

  constructor(
    source: string,
    private readonly file: string,
    private readonly env: Environment,
  ) {
    this.tokens = tokenize(source);
    this.take();
  }

  hash(): IniEntry[] {
    const entries: IniEntry[] = [];
    this.accept('return');
    this.accept('+');
    this.expect('{');
    while (!this.accept('}')) {
      const { line, text } = this.next;
      const key = /^\w+$/.test(text) ? this.take() : this.value(0).join('');
      if (!this.accept(',')) this.expect('=>');
      // A umask is read as octal, but to Perl a bare number without a leading zero is not.
      const inOtherBase = key === 'UMASK' && /^([1-9]|0x)/.test(this.next.text);
      const value = inOtherBase ? Number(this.take()).toString(8) : this.value(0).join(' ');
      entries.push({ file: this.file, line, key: key.toLowerCase(), value });
      if (this.next.text !== '}') this.expect(',');
    }
    this.accept(';');
    this.expect('');
    return entries;
  }

  private value(depth: number): string[] {
    let items = this.term(depth);
    while (this.accept('.')) items = [items.join('') + this.term(depth).join('')];
    return items;
  }

  private term(depth: number): string[] {
    const { text } = this.next;
    this.check('GBPTS_MAX_DEPTH', depth, 'levels of lists');
    if (this.accept('undef')) return [];
    if (this.accept('[')) return this.list(']', depth);
    if (this.accept('(')) return this.list(')', depth);
    if (this.accept('join')) {
      this.expect('(');
      const [separator = '', ...items] = this.list(')', depth);
      this.check('GBPTS_MAX_VALUE_BYTES', (this.added += separator.length * items.length), 'bytes from join()');
      return [items.join(separator)];
    }
    if (/^qw\W/.test(text)) return this.take().slice(2).trim().slice(1, -1).split(/\s+/).filter(Boolean);
    if (/^'[^]/.test(text))
      return [
        this.take()
          .slice(1, -1)
          .replace(/\\([\\'])/g, '$1'),
      ];
    if (/^"[^]/.test(text)) return [this.interpolate(text.slice(1, -1))];
    if (text.startsWith('$ENV')) return [this.interpolate(text)];
    if (!/^\d/.test(text)) throw this.unreadable();
    return [this.take()];
  }

  private interpolate(text: string): string {
    const value = text.replace(/\\([^])|\$ENV\{'?(\w+)'?\}|[$@][\w{]/g, (_whole, escaped?: string, name?: string) => {
      if (escaped !== undefined) return escapes[escaped] ?? escaped;
      if (name === undefined) throw this.unreadable();
      return this.env[name] ?? '';
    });
    this.take();
    return value;
  }

  private list(end: string, depth: number): string[] {
    const items: string[][] = [];
    while (!this.accept(end)) {
      items.push(this.value(depth + 1));
      if (this.next.text !== end) this.expect(',');
    }
    return items.flat();
  }

  private take(): string {
    const { text, line } = this.next;
    this.next = this.tokens.next().value ?? { text: '', line };
    return text;
  }

  private accept(text: string): boolean {
    const found = this.next.text === text;
    if (found) this.take();
    return found;
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw this.unreadable();
  }

  private check(limit: Limit, amount: number, unit: string): void {
    const most = readLimit(this.env, limit);
    if (amount > most) throw this.unreadable(`there are more than ${most} ${unit}, the limit in ${limit}`);
  }

  private unreadable(reason?: string): GbpError {
    const { text, line } = this.next;
    const what = reason ?? (text ? `cannot read ${JSON.stringify(text.slice(0, 60))}` : 'the file ends too early');
    return new GbpError(
      'perl-config-syntax',
      `${describePlace({ file: this.file, line })}: ${what}`,
      'The file is read as data and never run: write +{ KEY => value, ... } with strings, numbers, lists and join().',
      { exitCode: 3 },
    );
  }
}

/** Whether the first thing after the comments is Perl. */
export function isPerlHash(text: string): boolean {
  const first = text.split('\n').find((line) => !/^\s*(#|$)/.test(line));
  return /^\s*([+{]|(return|use|my)\b)/.test(first ?? '');
}

/** The entries of a Perl hash. A list becomes its words. */
export function parsePerlHash(text: string, file: string, env: Environment): IniEntry[] {
  return new HashReader(text, file, env).hash();
}
