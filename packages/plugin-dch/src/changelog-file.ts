import { join } from 'node:path';
import { GbpError, readIfPresent, type Repository } from '@gbp-ts/core';
import { changelogEntries, readTopEntry, type ChangelogEntry, type TopEntry } from '@gbp-ts/core/changelog';
import type { DchContext } from './options.ts';

export const changelogPath = 'debian/changelog';

export function changelogFile(repository: Repository): string {
  return join(repository.root, changelogPath);
}

/** The changelog before a run. */
export interface ChangelogState {
  readonly bytes: Buffer;
  /** Nothing if there is no changelog yet. */
  readonly top: TopEntry | undefined;
  /** The entry below the top one. */
  readonly second: ChangelogEntry | undefined;
  /** The file's blob in HEAD, and that file's top entry. */
  readonly committed: { readonly id: string; readonly top: ChangelogEntry | undefined } | undefined;
  readonly uncommitted: boolean;
}

function checkTopEntry({ log }: DchContext, { problems, changes }: TopEntry): void {
  const [first] = problems;
  if (first && changes.some((line) => line.startsWith('<<<<<<< '))) {
    throw new GbpError(
      'changelog-conflict',
      `${changelogPath}:${first.line}: the top entry holds a merge conflict`,
      'Resolve it first.',
    );
  }
  if (first) log.warn(`${changelogPath}:${first.line}: ${first.reason}`);
}

export async function readChangelog(context: DchContext): Promise<ChangelogState> {
  const { repository } = context;
  const bytes = readIfPresent(changelogFile(repository)) ?? Buffer.alloc(0);
  const top = bytes.length > 0 ? readTopEntry(bytes) : undefined;
  if (top) checkTopEntry(context, top);
  const blob = await repository.readObject(`HEAD:${changelogPath}`);
  return {
    bytes,
    top,
    second: top && changelogEntries(bytes.subarray(top.offset + top.bytes.length)).next().value,
    committed: blob && { id: blob.id, top: changelogEntries(blob.content).next().value },
    uncommitted: !blob?.content.equals(bytes),
  };
}
