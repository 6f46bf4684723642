import { GbpError } from '@gbp-ts/core';
import type { DchEntriesEvent, DchEntry } from '../events.ts';
import type { DchContext } from '../options.ts';
import { isOneLine, oneLine, splitLines, wrapLine } from './text.ts';

/** Plugins written in JavaScript have had no type check. */
function requireLines(entry: DchEntry): string[] {
  const lines: unknown = entry.lines;
  if (Array.isArray(lines) && lines.every((line) => typeof line === 'string')) return lines;
  throw new GbpError(
    'bad-entry',
    `The entry${entry.commit ? ` of ${entry.commit.id.slice(0, 7)}` : ''} is not a list of lines`,
    'Have the plugin or the customization give an array of strings.',
  );
}

function fits({ lines, author, group }: DchEntry): boolean {
  return (
    lines.every(isOneLine) && isOneLine(author?.name ?? '') && isOneLine(author?.email ?? '') && isOneLine(group ?? '')
  );
}

function fitted({ lines, author, group, commit }: DchEntry, wrap: boolean): DchEntry {
  return {
    commit,
    author: author && { name: oneLine(author.name), email: oneLine(author.email) },
    group: group && oneLine(group),
    lines: lines.flatMap(splitLines).flatMap((line) => (wrap ? wrapLine(line) : line)),
  };
}

/** Lets plugins rearrange the entries of the run, and makes their text fit the file. */
export async function arrangeEntries(context: DchContext, run: DchEntriesEvent): Promise<DchEntry[]> {
  const withLines = (entries: readonly DchEntry[]): DchEntry[] =>
    entries.filter((entry) => requireLines(entry).length > 0);
  const { wrap } = context.options;
  const event = { ...run, entries: withLines(run.entries) };
  await context.emit('dch:entries', event);
  return withLines(event.entries).map((entry) => (!wrap && fits(entry) ? entry : fitted(entry, wrap)));
}
