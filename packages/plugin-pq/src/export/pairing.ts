import { posix } from 'node:path';
import type { QueueCommit } from '../queue/commits.ts';
import type { Patch } from '../series/patch.ts';
import type { SeriesEntry } from '../series/series.ts';
import { requestedPath, withoutNumber } from './names.ts';

export interface Named {
  readonly commit: QueueCommit;
  /** Where its patch goes. */
  readonly path: string;
}

export interface Listed {
  readonly entry: SeriesEntry;
  /** Nothing if the file is missing. */
  readonly patch: Patch | undefined;
}

interface Clue {
  ofCommit(named: Named): string | undefined;
  ofPatch(listed: Listed): string | undefined;
}

const bareName = (path: string): string => withoutNumber(posix.basename(path));

/** The surest first. The later ones follow a patch through a new number, topic or name. */
const clues: readonly Clue[] = [
  { ofCommit: ({ commit }) => requestedPath(commit), ofPatch: ({ entry }) => entry.path },
  { ofCommit: ({ path }) => path, ofPatch: ({ entry }) => entry.path },
  { ofCommit: ({ path }) => bareName(path), ofPatch: ({ entry }) => bareName(entry.path) },
  { ofCommit: ({ commit }) => commit.subject, ofPatch: ({ patch }) => patch?.header.subject },
];

/** Finds the line of the series that each commit continues, if any. */
export function pairUp(commits: readonly Named[], series: readonly Listed[]): Map<Named, Listed> {
  const pairs = new Map<Named, Listed>();
  const free = new Set(series);
  for (const clue of clues) {
    const byKey = new Map([...free].reverse().map((listed) => [clue.ofPatch(listed), listed]));
    byKey.delete(undefined);
    for (const named of commits.filter((candidate) => !pairs.has(candidate))) {
      const listed = byKey.get(clue.ofCommit(named));
      if (listed && free.delete(listed)) pairs.set(named, listed);
    }
  }
  return pairs;
}
