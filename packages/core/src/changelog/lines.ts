import { utf8OrLatin1 } from '../text/decode.ts';
import type { Heading, Trailer } from './types.ts';

export interface Line {
  /** Without its line end. */
  readonly text: string;
  readonly number: number;
  readonly start: number;
  /** Where the next line starts. */
  readonly end: number;
}

/** Each line is decoded on its own, because old changelogs mix UTF-8 and Latin-1. */
export function* linesOf(bytes: Buffer): Generator<Line> {
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
    yield { text: utf8OrLatin1(bytes.subarray(start, end)).replace(/\r?\n$/, ''), number, start, end };
    start = end;
  }
}

export function parseHeading(text: string): Heading | undefined {
  const [start, source, version, distributions] =
    /^(\w[a-z\d+.-]*) \(([^() \t]+)\)(\s[a-z\d+.\s-]*);/i.exec(text) ?? [];
  if (!start || !source || !version || !distributions || /\s$/.test(distributions)) return undefined;
  const fields = text
    .slice(start.length)
    .split(',')
    .flatMap((field) => {
      const [, name, value] = /^([a-z\d-]+)=(.+)$/is.exec(field.trim()) ?? [];
      return name && value ? [[name, value.trim()] as const] : [];
    });
  return { source, version, distribution: distributions.trim().split(/\s+/).join(' '), fields };
}

const datePattern = /^(\w+,\s*)?\d{1,2}\s+\w+\s+\d{4}\s+\d{1,2}:\d\d:\d\d\s+[-+]\d{4}$/;

export function parseTrailer(text: string): Trailer | undefined {
  if (!text.startsWith(' -- ')) return undefined;
  const close = text.lastIndexOf('> ');
  const open = text.lastIndexOf(' <', close);
  const date = text
    .slice(close + 1)
    .replace(/^ {1,2}/, '')
    .trimEnd();
  if (open < 4 || !datePattern.test(date)) return undefined;
  return { name: text.slice(4, open), email: text.slice(open + 2, close), date };
}

/** Comments and version control keywords, which dpkg skips wherever they stand. */
export function isComment(text: string): boolean {
  return /^(# |\$\w+:.*\$|\/\*.*\*\/)/.test(text);
}

const tailPatterns = [
  /^(;;\s*)?local variables:/i,
  /^vim:/i,
  /^old changelog:\s*$/i,
  /^changes (from version .* to .*:|for [\w.+-]+-[\w.+-]+:?\s*$)/i,
  // GNU style: a date, a name and an address.
  /^\w+\s+\w+\s+\d{1,2}( \d{1,2}:\d{1,2}:\d{1,2}\s[\w\s]*|,?\s*)\d{4}\s.*\s[<(].*[>)]/,
  // Headings from before there were distributions.
  /^\w[a-z\d+.-]* \([^() \t]+\)/i,
  /^[\w.+-]+[- ]\S+ debian \S/i,
  /^(\d+:)?\w[\w.+~-]*:?\s*$/,
];

/** Whether dpkg stops reading at this line. Real ones are short, and the limit keeps the patterns quick. */
export function startsTail(text: string): boolean {
  const start = text.slice(0, 200);
  return tailPatterns.some((pattern) => pattern.test(start));
}
