import { errorMessage, GbpError } from '@gbp-ts/core';
import type { PqOptions } from '../options.ts';
import type { QueueCommit } from '../queue/commits.ts';
import type { Series } from '../series/series.ts';
import type { Exported } from './plan.ts';

type BugOptions = Pick<PqOptions, 'meta-closes' | 'meta-closes-bugnum'>;

function compile(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    throw new GbpError('bad-bug-pattern', errorMessage(error), "Mend 'meta-closes' or 'meta-closes-bugnum'.");
  }
}

function bugLines({ body }: QueueCommit, options: BugOptions): string[] {
  const number = `(?:${options['meta-closes-bugnum']})`;
  const pattern = compile(`^(?<tag>${options['meta-closes']}):\\s+(?<list>${number}(?:[, ]+${number})*)`, 'i');
  const bugs = new Map<string, string[]>();
  for (const line of body.split('\n')) {
    const { tag, list } = pattern.exec(line)?.groups ?? {};
    if (tag && list) bugs.set(tag, [...(bugs.get(tag) ?? []), ...(list.match(compile(number, 'gi')) ?? [])]);
  }
  return [...bugs].map(([tag, numbers]) => `${tag}: ${numbers.map((text) => text.trim()).join(', ')}`);
}

/** The message for `--commit`: that of the patch if one is new, else a list for the user to fill in. */
export function commitMessage(committed: Series, after: readonly Exported[], options: BugOptions): string {
  const dropped = new Set(committed.entries.map(({ path }) => path));
  const added = after.filter(({ path }) => !dropped.delete(path));
  const [only] = added;
  if (only && added.length === 1 && dropped.size === 0) {
    return [only.commit.subject, '', ...bugLines(only.commit, options)].join('\n');
  }
  const changes = [...added.map(({ path }) => `Add ${path}`), ...[...dropped].map((path) => `Drop ${path}`)];
  return `Rediff patches\n\n${changes.map((change) => `${change}: <REASON>\n`).join('')}`;
}
