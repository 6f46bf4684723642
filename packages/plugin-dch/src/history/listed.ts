import { compareVersions } from '@gbp-ts/core/version';
import type { ChangelogState } from '../changelog-file.ts';
import type { DchEntry, DchEntryEvent } from '../events.ts';
import type { DchContext } from '../options.ts';
import { isOpen } from '../snapshot/marks.ts';
import type { RunRecord } from './record.ts';
import type { Start } from './start.ts';
import { taggedCommit } from './tags.ts';

interface Knowledge {
  readonly changelog: ChangelogState;
  readonly start: Start;
  readonly record: RunRecord | undefined;
}

/** An entry's words, however its lines are broken. */
const wordsOf = (lines: readonly string[]): string => lines.join(' ').trim().split(/\s+/).join(' ');

function bulletsOf(changes: readonly string[]): string[] {
  const bullets: string[][] = [];
  for (const line of changes) {
    if (line.startsWith('  * ')) bullets.push([line.slice(4)]);
    else if (line.startsWith('   ')) bullets.at(-1)?.push(line);
  }
  return bullets.map(wordsOf);
}

/** How often each bullet stands in the top entry for a commit after the start. */
async function countBullets(context: DchContext, { changelog, start }: Knowledge): Promise<Map<string, number>> {
  const { top, second, committed, uncommitted } = changelog;
  const counts = new Map<string, number>();
  const count = (changes: readonly string[], step: number): void => {
    for (const bullet of bulletsOf(changes)) counts.set(bullet, (counts.get(bullet) ?? 0) + step);
  };
  if (!top || !(uncommitted || start.overlaps) || (await taggedCommit(context, top.version))) return counts;
  const old = start.overlaps ? undefined : committed?.top;
  if (old && compareVersions(top.version, old.version) < 0) return counts;
  count(top.changes, 1);
  if (old && old.version !== second?.version) count(old.changes, -1);
  return counts;
}

/** Drops the entries that an earlier run wrote. One bullet stands for one commit, so a later one like it is kept. */
export async function withoutListed(
  context: DchContext,
  entries: readonly DchEntryEvent[],
  knowledge: Knowledge,
): Promise<DchEntryEvent[]> {
  const counts = await countBullets(context, knowledge);
  const recorded = new Set(knowledge.record?.commits);
  if (counts.size === 0 && recorded.size === 0) return [...entries];
  const takeBullet = ({ lines }: DchEntryEvent): boolean => {
    if (counts.size === 0) return false;
    const words = wordsOf(lines);
    const left = counts.get(words) ?? 0;
    counts.set(words, left - 1);
    return left > 0;
  };
  for (const entry of entries) if (recorded.has(entry.commit.id)) takeBullet(entry);
  return entries.filter((entry) => !recorded.has(entry.commit.id) && !takeBullet(entry));
}

/** The bullets of `--entry`, less those that the unreleased entry has. */
export function givenEntries({ options }: DchContext, { top }: ChangelogState): DchEntry[] {
  const present = new Set(top && isOpen(top) ? bulletsOf(top.changes) : []);
  return options.entry
    .filter((text) => text.trim() && !present.has(wordsOf([text])))
    .map((text) => ({ lines: [text] }));
}
