import { GbpError } from '../errors.ts';
import { decodeText } from '../text/decode.ts';

interface Place {
  readonly file: string;
  readonly line: number;
}

export interface IniEntry extends Place {
  /** In lower case. */
  readonly key: string;
  readonly value: string;
}

export interface IniSection extends Place {
  readonly name: string;
  readonly entries: ReadonlyMap<string, IniEntry>;
}

export interface IniFile {
  readonly sections: ReadonlyMap<string, IniSection>;
  /** Repeated keys and sections, of which the last wins. */
  readonly warnings: readonly string[];
}

export function describePlace({ file, line }: Place): string {
  return `${file}:${String(line)}`;
}

/** Habits from other formats. In this one, both stay part of the value. */
export const isQuoted = (value: string): boolean => /^(".*"|'.*')$/.test(value);
export const hasComment = (value: string): boolean => /\s[#;]/.test(value);

interface Statement {
  readonly line: number;
  readonly indent: number;
  readonly lines: string[];
}

const sectionHeader = /^\[([^\]]+)\]/;

/** Joins each key with the deeper-indented lines that continue its value. */
function readStatements(text: string): Statement[] {
  const statements: Statement[] = [];
  let open: Statement | undefined;
  for (const [index, raw] of text.split('\n').entries()) {
    const content = raw.trim();
    const indent = raw.search(/\S/);
    if (/^[#;]/.test(content)) continue;
    if (content === '' || (open && (indent > open.indent || content === ']'))) {
      open?.lines.push(content);
      continue;
    }
    const statement = { line: index + 1, indent, lines: [content] };
    statements.push(statement);
    open = sectionHeader.test(content) ? undefined : statement;
  }
  return statements;
}

function syntaxError(place: Place, problem: string): GbpError {
  return new GbpError(
    'config-syntax',
    `${describePlace(place)}: ${problem}`,
    "Write a [section] line, such as [DEFAULT], and below it 'key = value' lines. Indent a value's further lines.",
    { exitCode: 3 },
  );
}

/** Reads the format of Python's configparser, which `gbp.conf` and `release.conf` have. */
export function parseIni(bytes: Buffer, file: string): IniFile {
  const sections = new Map<string, IniSection & { entries: Map<string, IniEntry> }>();
  const warnings: string[] = [];
  let entries: Map<string, IniEntry> | undefined;
  for (const { line, lines } of readStatements(decodeText(bytes))) {
    const [first = '', ...rest] = lines;
    const place = { file, line };
    const name = sectionHeader.exec(first)?.[1]?.trim();
    if (name !== undefined) {
      if (sections.has(name)) warnings.push(`${describePlace(place)}: [${name}] is repeated; the two are merged`);
      const section = sections.get(name) ?? { ...place, name, entries: new Map<string, IniEntry>() };
      sections.set(name, section);
      entries = section.entries;
      continue;
    }
    const delimiter = first.search(/[=:]/);
    const shown = JSON.stringify(first.slice(0, 60));
    if (delimiter <= 0) throw syntaxError(place, `${shown} is neither a section nor a setting`);
    if (!entries) throw syntaxError(place, `${shown} comes before any section`);
    const key = first.slice(0, delimiter).trim().toLowerCase();
    if (entries.has(key)) warnings.push(`${describePlace(place)}: '${key}' is repeated; the last value wins`);
    entries.set(key, { ...place, key, value: [first.slice(delimiter + 1).trim(), ...rest].join('\n').trim() });
  }
  return { sections, warnings };
}
