import { changelogEntries } from '@gbp-ts/core/changelog';
import { tryParseVersion } from '@gbp-ts/core/version';
import { newestNews } from '../formats/news.ts';

/** What a file of changes says about one version. */
export interface Part {
  /** Whether it is all that a file without headings has. */
  readonly isHeadless?: boolean;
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

const isRule = (line = ''): boolean => /^([-=~^*+"])\1{2,}$/.test(line.trim());
const versionInTitle = /(?<![\w.])v?(\d+(?:\.\d+)+(?:[-~.]?(?:alpha|beta|pre|rc|dev|post|a|b)\.?\d*)?)(?![\w])/i;

const numberInTitle = /(?<=^(?:#+ +)?(?:[a-z-]+ ){0,2}\[?)[vr]?(\d+)(?=\]?(?:$|:| [-(]))/i;

/** A heading's words. A link's address may name other versions, and a dotted date is no version. */
function titleOf(text: string): string {
  return text
    .replace(/\]\([^)]*\)/g, ']')
    .replace(/https?:\/\/\S+/g, '')
    .replace(/\b(\d{4}\.\d\d\.\d\d|\d\d\.\d\d\.\d{4})\b(?=.*\d\.\d)/, '');
}

/** "Changes from 1.0 to 1.1" is about the second, and "Changes since 1.0" about one that has no name yet. */
function subjectOf(title: string, { 1: first, index }: RegExpExecArray): string | undefined {
  if (/\bsince (version |release )?$/i.test(title.slice(0, index))) return undefined;
  return versionInTitle.exec(/\b(?:from|between) .*?\d.*? (?:to|and) (.*)/i.exec(title)?.[1] ?? '')?.[1] ?? first;
}

function headingAt(lines: readonly string[], line: number, hasOneNumber: boolean): Heading | undefined {
  const [before, text = '', after] = [lines[line - 1], lines[line], lines[line + 1]];
  if (text.length > 200 || isRule(text)) return undefined;
  const marked = /^#+(?= )/.exec(text)?.[0] ?? (isRule(after) ? after?.trim().charAt(0) : undefined);
  const title = titleOf(text);
  const match = (hasOneNumber ? numberInTitle.exec(title) : null) ?? versionInTitle.exec(title);
  if (!match)
    return marked && /\b(unreleased|upcoming|next release)\b|^\W*next\W*$/i.test(title)
      ? { line, version: undefined, form: marked }
      : undefined;
  const version = subjectOf(title, match);
  if (marked) return { line, version, form: marked };
  const lead = title.slice(0, match.index);
  // Where the entries are indented, no empty line need come before a heading.
  const standsAlone =
    !before?.trim() || isRule(before) || (lead === '' && /^\s/.test(before) && /^\s+\S/.test(after ?? ''));
  const isTitle =
    /^(\* (Noteworthy|Version|Release|Changes)|[^\s*+-])/.test(text) &&
    !/[a-z]{2}\.$/.test(text) &&
    lead.split(' ').length < 8;
  return standsAlone && isTitle
    ? { line, version, form: `text ${lead.replace(/[\d.]+/g, '0').replace(/^(\S*).*/, '$1')}` }
    : undefined;
}

const isMarked = ({ form }: Heading): boolean => !form.startsWith('text');

/** The heading that sets the file's form. A plain line must recur to win over a marked one further down. */
function firstOf(all: readonly Heading[]): Heading | undefined {
  const marked = all.find(isMarked);
  const above = all.filter(({ line }) => line < (marked?.line ?? Infinity));
  const recurring = above.find((one) => above.some((other) => other !== one && other.form === one.form));
  return marked ? (recurring ?? marked) : all[0];
}

/** A template's headings, such as "Added" and "Fixed", with nothing below them. */
function isOnlyHeadings(lines: readonly string[]): boolean {
  const isHeading = (text: string, line: number): boolean =>
    /^#+ \w+$/.test(text) || (/^\w+$/.test(text) && lines[line + 1]?.length === text.length && isRule(lines[line + 1]));
  return lines.every((text, line) => !text || isRule(text) || isHeading(text, line));
}

/**
 * The newest first. A file whose headings name no version has one part, which ends at its second line of `=`.
 * @param hasOneNumber Whether the project's versions are plain numbers, which headings have for other reasons too.
 */
export function partsOfNews(whole: string, hasOneNumber = false): Part[] {
  const lines = whole.split('\n').map((line) => line.trimEnd());
  const all = lines.flatMap((_text, line) => headingAt(lines, line, hasOneNumber) ?? []);
  const first = firstOf(all);
  const byRules = newestNews(whole);
  // Between lines of '=', a first part may have no heading at all.
  const rules = lines.flatMap((text, line) => (/^={3,}$/.test(text) ? line : []));
  const isFenced = rules[0] === 0 && (rules[1] ?? 0) > 2 && !all.some(isMarked);
  if (!first || isFenced) return [{ version: undefined, text: byRules, isHeadless: true }];
  // Some tools give a patch release a heading of a lower level.
  const isPlainVersion = ({ line }: Heading): boolean => /^#+ +\[?v?\d/.test(lines[line] ?? '');
  const headings = all.filter((heading) => heading.form === first.form || isPlainVersion(heading));
  return headings.map(({ line, version }, index) => {
    const body = lines.slice(line + (isRule(lines[line + 1]) ? 2 : 1), headings[index + 1]?.line);
    const kept = body.filter((text) => !/^\[v?(\d[\w.-]*|unreleased)\]: /i.test(text));
    if (isOnlyHeadings(kept)) return { version, text: '' };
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
