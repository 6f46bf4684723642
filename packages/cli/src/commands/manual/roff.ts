import { asCalled } from '@gbp-ts/core/host';

/** Makes text stay text: no request, escape or typographic quote comes of it. */
function escape(text: string): string {
  const names: Readonly<Record<string, string>> = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '"': '\\(dq', '`': '\\(ga' };
  return asCalled(text.replace(/\s+/g, ' ').trim())
    .replace(/[\\\-'"`]/g, (special) => names[special] ?? special)
    .replace(/[^ -~]/gu, (other) => `\\[u${(other.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`)
    .replace(/^\./, '\\&.');
}

export const section = (title: string): string => `.SH "${escape(title)}"`;
export const subsection = (title: string): string => `.SS "${escape(title)}"`;
export const paragraph = (text: string): string => `.PP\n${escape(text)}`;
export const definition = (term: string, text: string): string => `.TP\n\\fB${escape(term)}\\fR\n${escape(text)}`;
export const example = (text: string, command: string): string =>
  `${paragraph(`${text}:`)}\n.IP\n.EX\n${escape(command)}\n.EE`;

export interface Page {
  readonly name: string;
  readonly volume: 1 | 5;
  readonly summary: string;
  readonly body: readonly string[];
}

export function renderPage({ name, volume, summary, body }: Page, version: string): string {
  const title = `.TH "${escape(name.toUpperCase())}" ${volume} "" "gbp\\-ts ${version}" "gbp\\-ts manual"`;
  return [title, '.nh', '.ad l', section('NAME'), `${escape(name)} \\- ${escape(summary)}`, ...body, ''].join('\n');
}
