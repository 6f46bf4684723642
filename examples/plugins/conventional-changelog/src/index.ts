import type { Plugin } from '@gbp-ts/core';
import type { DchEntry } from '@gbp-ts/plugin-dch';

const breaking = 'Breaking changes';
const other = 'Other changes';
const titles = new Map([
  ['feat', 'Features'],
  ['fix', 'Bug fixes'],
  ['perf', 'Performance'],
  ['docs', 'Documentation'],
]);
const order = [breaking, ...titles.values(), other];

/** Files `fix(parser): text` under "Bug fixes" as `parser: text`. */
function classify(entry: DchEntry, hidden: readonly string[]): void {
  const [first = '', ...rest] = entry.lines;
  const [, word, scope, mark, text] = /^([a-z]+)(?:\(([^()]+)\))?(!)?: +(.+)$/i.exec(first) ?? [];
  const type = word?.toLowerCase() ?? '';
  const breaks = mark !== undefined || /^BREAKING[ -]CHANGE: /m.test(entry.commit?.message ?? '');
  entry.group = breaks ? breaking : (titles.get(type) ?? other);
  if (!breaks && hidden.includes(type)) entry.lines = [];
  else if (text && (breaks || titles.has(type))) entry.lines = [scope ? `${scope}: ${text}` : text, ...rest];
}

/** Debian's and Launchpad's bugs are left to dch. */
function ticketsOf(message: string): string[] {
  const text = message.replace(/\b(closes|lp): *(#?\d+[, ]*)+/gi, '');
  return [...new Set(text.match(/(?<=(?<![\w/])#)\d+\b/g))];
}

const plugin: Plugin = {
  name: 'conventional-changelog',
  apiVersion: 1,
  options: {
    'tracker-url': { type: 'string', valueName: 'URL', description: "The tracker's address, to which #12 adds 12" },
    'hide-type': { type: 'list', default: ['chore', 'ci', 'test'], description: 'A type of commit to leave out' },
  },
  hooks: {
    'dch:entry'(entry, { options }) {
      if (entry.lines.length > 0) classify(entry, options['hide-type'] as string[]);
      const tracker = options['tracker-url'];
      if (!tracker || entry.lines.length === 0) return;
      entry.lines.push(...ticketsOf(entry.commit.message).map((ticket) => `${tracker}${ticket}`));
    },
    'dch:entries'({ entries }) {
      for (const entry of entries) entry.group ??= other;
      entries.sort((a, b) => order.indexOf(a.group ?? other) - order.indexOf(b.group ?? other));
    },
  },
};

export default plugin;
