import { join } from 'node:path';
import { readJsonRecord, type Commit } from '@gbp-ts/core';
import type { EntryDraft } from '@gbp-ts/core/changelog';
import type { ChangelogState } from '../changelog-file.ts';
import type { DchContext } from '../options.ts';
import type { VersionRequest } from '../settings/request.ts';

/** What the runs since the changelog's last commit have listed, so that rewording a line does not bring it back. */
export interface RunRecord {
  readonly format: 1;
  /** The committed changelog's blob, and the version and date that we wrote. If one differs, the record is void. */
  readonly stamp: string;
  readonly commits: readonly string[];
  readonly request: string | undefined;
}

const recordFile = ({ repository }: DchContext): string => join(repository.gitDir, 'gbp-dch.json');

function stampOf({ committed }: ChangelogState, { version, trailer }: EntryDraft): string {
  return [committed?.id, version, trailer.date].join(' ');
}

export function readRecord(context: DchContext, changelog: ChangelogState): RunRecord | undefined {
  if (!changelog.uncommitted || !changelog.top) return undefined;
  // It is only an aid: without it, listed commits are recognised by their text.
  const record = readJsonRecord(recordFile(context));
  const valid = record?.stamp === stampOf(changelog, changelog.top) && Array.isArray(record.commits);
  return valid ? (record as unknown as RunRecord) : undefined;
}

interface Run {
  readonly changelog: ChangelogState;
  readonly top: EntryDraft;
  readonly commits: readonly Commit[];
  readonly request: VersionRequest | undefined;
}

export function nextRecord(previous: RunRecord | undefined, { changelog, top, commits, request }: Run): RunRecord {
  const ids = commits.map(({ id }) => id);
  return {
    format: 1,
    stamp: stampOf(changelog, top),
    commits: previous ? [...new Set(previous.commits.concat(ids))] : ids,
    request: request?.flag ?? previous?.request,
  };
}

export async function saveRecord(context: DchContext, record: RunRecord): Promise<void> {
  const { effects } = context;
  await effects.perform('note which commits are listed', () =>
    effects.writeFile(recordFile(context), JSON.stringify(record)),
  );
}
