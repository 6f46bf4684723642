import type { DchEntryEvent, ListedCommit } from '../events.ts';
import type { DchContext } from '../options.ts';
import { Formatter } from './format.ts';

/** An entry for each commit, from the options, then `--customizations`, then plugins. An ignored one has no lines. */
export async function formatCommits(context: DchContext, commits: readonly ListedCommit[]): Promise<DchEntryEvent[]> {
  const formatter = new Formatter(context.options);
  const entries = commits.map((commit, index) => ({
    commit,
    last: index === commits.length - 1,
    author: { name: commit.author.name.trim(), email: commit.author.email },
    lines: formatter.format(commit),
  }));
  const file = context.options.customizations;
  if (file) await (await import('../customizations/customize.ts')).customize(context, file, entries);
  if (!context.hasListeners('dch:entry')) return entries;
  for (const entry of entries) {
    const isIgnored = entry.lines.length === 0 && formatter.format(entry.commit).length === 0;
    await context.emit('dch:entry', entry);
    // A listener that adds to every entry does not mean to overrule 'Gbp-Dch: Ignore'.
    if (isIgnored) entry.lines = [];
  }
  return entries;
}
