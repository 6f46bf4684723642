import { join } from 'node:path';
import { GbpError, readIfPresent, type GitObject, type Repository } from '@gbp-ts/core';
import {
  changelogEntries,
  prependEntry,
  readTopEntry,
  replaceTopEntry,
  type ChangelogEntry,
  type EntryDraft,
  type TopEntry,
} from '@gbp-ts/core/changelog';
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
  readonly committed: (GitObject & { readonly top: ChangelogEntry | undefined }) | undefined;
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

/** Line ends do not count, since git may convert them on checkout. */
export function differs(bytes: Buffer, committed: Buffer | undefined): boolean {
  if (!committed || !bytes.includes('\r\n')) return !committed?.equals(bytes);
  const normalised = (text: Buffer): string => text.toString('latin1').replaceAll('\r\n', '\n');
  return normalised(bytes) !== normalised(committed);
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
    committed: blob && { ...blob, top: changelogEntries(blob.content).next().value },
    uncommitted: differs(bytes, blob?.content),
  };
}

/** @param above The entry that the new one goes above. Without it, the new one replaces the top entry. */
export function withTopEntry({ bytes, top }: ChangelogState, entry: EntryDraft, above: EntryDraft | undefined): Buffer {
  if (top) return above ? prependEntry(bytes, entry) : replaceTopEntry(bytes, top, entry);
  return prependEntry(above ? prependEntry(bytes, above) : bytes, entry);
}
