import { changelogEntries } from '@gbp-ts/core/changelog';
import { tryParseVersion } from '@gbp-ts/core/version';
import { newestNews } from '../formats/news.ts';

/** What a file of changes says about one version. */
export interface Part {
  /** Nothing for a part that names none, such as 'Unreleased'. */
  readonly version: string | undefined;
  readonly text: string;
}

interface Heading {
  readonly line: number;
  readonly version: string | undefined;
  /** Headings of one file look alike, which tells them from lines that merely mention a version. */
  readonly form: string;
}

const isRule = (line = ''): boolean => /^([-=~^*+])\1{2,}$/.test(line.trim());
const versionInTitle = /(?<![\w.])v?(\d+(?:\.\d+)+(?:[-~.]?(?:alpha|beta|pre|rc|dev|post|a|b)\.?\d*)?)(?![\w])/i;

function headingAt(lines: readonly string[], line: number): Heading | undefined {
  const [before, text = '', after] = [lines[line - 1], lines[line], lines[line + 1]];
  if (text.length > 200 || isRule(text)) return undefined;
  const marked = /^#+(?= )/.exec(text)?.[0] ?? (isRule(after) ? after?.trim().charAt(0) : undefined);
  // A dotted date is no version.
  const match = versionInTitle.exec(text.replace(/\b(\d{4}\.\d\d\.\d\d|\d\d\.\d\d\.\d{4})\b(?=.*\d\.\d)/, ''));
  if (!match)
    return marked && /\b(unreleased|upcoming|next release)\b|^\W*next\W*$/i.test(text)
      ? { line, version: undefined, form: marked }
      : undefined;
  if (marked) return { line, version: match[1], form: marked };
  const lead = text.slice(0, match.index);
  // Where the entries are indented, no empty line need come before a heading.
  const standsAlone =
    !before?.trim() || isRule(before) || (lead === '' && /^\s/.test(before) && /^\s+\S/.test(after ?? ''));
  const isTitle =
    /^(\* (Noteworthy|Version|Release|Changes)|[^\s*+-])/.test(text) &&
    !/[a-z]{2}\.$/.test(text) &&
    lead.split(' ').length < 8;
  return standsAlone && isTitle
    ? { line, version: match[1], form: `text ${lead.replace(/[\d.]+/g, '0').replace(/^(\S*).*/, '$1')}` }
    : undefined;
}

/** The newest first. A file whose headings name no version has one part, which ends at its second line of `=`. */
export function partsOfNews(whole: string): Part[] {
  const lines = whole.split('\n').map((line) => line.trimEnd());
  const all = lines.flatMap((_text, line) => headingAt(lines, line) ?? []);
  const isMarked = ({ form }: Heading): boolean => !form.startsWith('text');
  const first = all.find(isMarked) ?? all[0];
  const byRules = newestNews(whole);
  // Between lines of '=', a first part may have no heading at all.
  const rules = lines.flatMap((text, line) => (/^={3,}$/.test(text) ? line : []));
  const isFenced = rules[0] === 0 && (rules[1] ?? 0) > 2 && !all.some(isMarked);
  if (!first || isFenced) return [{ version: undefined, text: byRules }];
  // Some tools give a patch release a heading of a lower level.
  const isPlainVersion = ({ line }: Heading): boolean => /^#+ +\[?v?\d/.test(lines[line] ?? '');
  const headings = all.filter((heading) => heading.form === first.form || isPlainVersion(heading));
  return headings.map(({ line, version }, index) => {
    const body = lines.slice(line + (isRule(lines[line + 1]) ? 2 : 1), headings[index + 1]?.line);
    const kept = body.filter((text) => !/^\[v?(\d[\w.-]*|unreleased)\]: /i.test(text));
    while (kept.length > 0 && (!kept.at(-1) || isRule(kept.at(-1)))) kept.pop();
    return { version, text: kept.join('\n').replace(/^\n+/, '') };
  });
}

export function partsOfDebianChangelog(bytes: Buffer): Part[] {
  const entry = changelogEntries(bytes).next().value;
  if (!entry) return [];
  const text = entry.changes.map((line) => line.replace(/^ {2}/, '')).join('\n');
  return [{ version: tryParseVersion(entry.version)?.upstream, text }];
}
