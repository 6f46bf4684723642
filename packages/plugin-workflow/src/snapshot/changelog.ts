import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatChangelogDate, prependEntry, readTopEntry, replaceTopEntry } from '@gbp-ts/core/changelog';
import { isUnreleased, type Subject } from './subject.ts';

export interface Label {
  readonly version: string;
  readonly distribution: string;
}

/** Gives the export its version. The entry's date is the commit's, and dpkg dates all that it packs by it. */
export function labelExport(tree: string, subject: Subject, label: Label): void {
  const path = join(tree, 'debian/changelog');
  const old = readFileSync(path);
  const top = readTopEntry(old);
  if (top.version === label.version && top.distribution === label.distribution) return;
  const what = `${subject.isUncommitted ? 'uncommitted work on ' : ''}commit ${subject.commit.id}`;
  const note = subject.isRelease ? `  * Build for ${label.distribution}.` : `  * Snapshot of ${what}.`;
  const entry = { ...top, ...label, trailer: { ...top.trailer, date: formatChangelogDate(subject.time) } };
  const fresh = isUnreleased(top)
    ? replaceTopEntry(old, top, { ...entry, changes: [...top.changes, '', note] })
    : prependEntry(old, { ...entry, changes: [note] });
  // It may be a link, whose target is not ours to change.
  rmSync(path);
  writeFileSync(path, fresh);
}
