import { BugReader } from '@gbp-ts/plugin-dch/api';
import type { PqOptions } from '../options.ts';
import type { QueueCommit } from '../queue/commits.ts';
import type { Series } from '../series/series.ts';
import type { Exported } from './plan.ts';

type BugOptions = Pick<PqOptions, 'meta-closes' | 'meta-closes-bugnum'>;

function bugLines({ body }: QueueCommit, options: BugOptions): string[] {
  const reader = new BugReader(options['meta-closes'], options['meta-closes-bugnum']);
  const bugs = body.split('\n').flatMap((line) => reader.list(line));
  const numbersOf = (tag: string): string[] => bugs.filter((bug) => bug.tag === tag).map(({ number }) => number);
  return [...new Set(bugs.map(({ tag }) => tag))].map((tag) => `${tag}: ${numbersOf(tag).join(', ')}`);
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
