import type { ScriptLine } from './lines.ts';
import { dotted } from './number.ts';

const headerLines = 60;
const ownName = String.raw`\$\{?(?:0|me|self|name|prog(?:ram)?(?:_?name)?|script_?name)\b\}?|%prog\b`;
const aboutAnother =
  /\b(requires?|needs?|needed|least|since|before|until|after|than|not|only|added|in|with|for|of|or|and|if)\b|[<>=]/i;
const licence = /licen[cs]e|GPL/i;

const matches = (lines: readonly ScriptLine[], pattern: RegExp): string[] =>
  lines.flatMap(({ text }) => pattern.exec(text)?.groups?.version ?? []);

/** What Python's option parsers print for `--version`. */
export function parserVersions(lines: readonly ScriptLine[]): string[] {
  const start = String.raw`\bversion ?= ?f?['"](?:%prog|%\(prog\)s) (?:version )?|version_option\((?:version ?= ?)?['"]`;
  return matches(
    lines.filter(({ kind }) => kind === 'code'),
    new RegExp(String.raw`(?:${start})v?(?<version>${dotted})['"]`),
  );
}

/** The script's name, then its version at the end of the sentence: `tidy (tools) 1.4`, `This is $0, version 1.4`. */
function announcedIn(lines: readonly ScriptLine[], start: string, name: string): string[] {
  const subject = String.raw`(?:This is |GNU |Debian (?:GNU/Linux )?)?(?:${ownName}|${name})(?![\w=/])`;
  const number = String.raw`(?:(?<between>[^'"]{0,60}?) (?:version:? |ver\. |v\. )| \([^()]{1,50}\) | )v?(?<version>${dotted})`;
  const pattern = new RegExp(String.raw`${start}${subject}${number}(?=\.?(?:$|['"]|\\n)|,? \(| -|, \d)`, 'i');
  return lines.flatMap(({ text }) => {
    const { between = '', version } = pattern.exec(text)?.groups ?? {};
    return version && !aboutAnother.test(between) && !licence.test(between) ? version : [];
  });
}

/** @param name A pattern for the script's name. */
export function printedVersions(lines: readonly ScriptLine[], name: string): string[] {
  const printable = lines.filter(({ kind }) => kind === 'code' || kind === 'text');
  return announcedIn(printable, String.raw`(?:^\s*|['"])`, name);
}

/** What a shell script's `--version)` prints first. */
export function answeredVersions(lines: readonly ScriptLine[]): string[] {
  const code = lines.filter(({ kind }) => kind === 'code').map(({ text }) => text);
  const answer = new RegExp(
    String.raw`^\s*(?:[\w -]+\| ?)*--version(?: ?\|[\w -]+)*\)\s*echo ['"]?(?:[\w-]+ )?(?:version )?v?(${dotted})['"]?(?:;|$)`,
  );
  return code.flatMap((text, index) => answer.exec(`${text}${code[index + 1] ?? ''}`)?.[1] ?? []);
}

/** `# Version: 1.4` or `# tidy v1.4`, in the comments or the docstring at the top. */
export function headerVersions(lines: readonly ScriptLine[], name: string): string[] {
  const firstCode = lines.findIndex(({ kind, text }) => kind === 'code' && !/^([ru]?("""|''').*|<\?php)?$/.test(text));
  const top = lines.slice(0, headerLines);
  const header = top.filter(({ kind }, index) => kind === 'comment' || firstCode < 0 || index < firstCode);
  const start = String.raw`^[\s#/*;"'-]*`;
  const field = new RegExp(
    String.raw`${start}@?(?:script |current )?(?:version|release)\s*[:=]?\s+v?(?<version>${dotted})`,
    'i',
  );
  // A licence's own version often starts a line, after its name.
  const fields = header.filter(
    ({ text }, index) => !licence.test(text) && (text.includes(':') || !licence.test(header[index - 1]?.text ?? '')),
  );
  return [...matches(fields, field), ...announcedIn(header, start, name)];
}

/** `Copyright 2019 A. Author.  Version 1.4` */
export function noticeVersions(lines: readonly ScriptLine[]): string[] {
  const notices = lines.filter(({ text }) => /copyright|\(c\)/i.test(text) && !licence.test(text));
  return matches(notices, new RegExp(String.raw`[.,] +(?:Version|Release) (?<version>${dotted})\.?$`));
}

/** The first line of POD's VERSION section. A module that is pasted into the script has its own, after its NAME. */
export function manualVersions(lines: readonly ScriptLine[], name: string): string[] {
  const manual = lines.filter(({ kind, text }) => kind === 'manual' && text);
  let isModule = false;
  const first = manual.filter(({ text }, index) => {
    const heading = manual[index - 1]?.text.toUpperCase();
    if (heading === '=HEAD1 NAME') isModule = /^\w+::/.test(text);
    return heading === '=HEAD1 VERSION' && !isModule;
  });
  return matches(first, new RegExp(String.raw`(?:^|\b(?:version:?|${name}) )v?(?<version>${dotted})`, 'i'));
}

export function revisionKeywords(lines: readonly ScriptLine[]): string[] {
  return matches(
    lines.filter(({ kind }) => kind === 'code' || kind === 'comment'),
    /\$Revision: (?<version>\d+(?:\.\d+)*) \$/,
  );
}
