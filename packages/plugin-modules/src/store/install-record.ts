import { join } from 'node:path';
import { namesIn, type Effects } from '@gbp-ts/core';
import { formatRecord, readRecord } from '@gbp-ts/plugin-release/api';
import type { RevisionId } from '../ivy/types.ts';
import type { ModuleId } from '../ivy/types.ts';
import { damagedRecord } from './build-record.ts';
import { ownFiles } from './layout.ts';
import type { Store } from './store.ts';

/** One switch of one environment on one host. */
export interface InstallRecord {
  readonly revision: string;
  readonly action: string;
  readonly environment: string;
  readonly host: string;
  readonly time: string;
  /** The account. */
  readonly installer: string;
  readonly directory: string;
}

/** A time in ISO 8601 as part of a file's name. */
export function compactTime(time: string): string {
  return time.replace(/[-:.]/g, '');
}

/** Each gets a file of its own, so hosts that share the repository need no lock. */
export function writeInstallRecord(
  effects: Effects,
  store: Store,
  module: ModuleId,
  record: InstallRecord,
): Promise<void> {
  const name = `${compactTime(record.time)}-${record.environment}-${encodeURIComponent(record.host)}.ini`;
  const file = join(store.directoryOf({ ...module, revision: record.revision }), ownFiles.installs, name);
  return effects.writeFile(file, formatRecord({ install: { ...record } }));
}

function readInstallRecords(store: Store, id: RevisionId): InstallRecord[] {
  const folder = join(store.directoryOf(id), ownFiles.installs);
  const files = namesIn(folder).flatMap((name) => (/^\d.*\.ini$/.test(name) ? join(folder, name) : []));
  return files.map((file) => {
    const { action, environment, host, time, installer = '', directory = '' } = readRecord(file)?.install ?? {};
    if (!action || !environment || !host || !time) throw damagedRecord(file);
    return { revision: id.revision, action, environment, host, time, installer, directory };
  });
}

/** All of a module's installs and rollbacks, oldest first. */
export function installHistory(store: Store, module: ModuleId): InstallRecord[] {
  const records = store.revisions(module).flatMap((id) => readInstallRecords(store, id));
  return records.sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}

const placeOf = ({ environment, host, directory }: InstallRecord): string => [environment, host, directory].join('\0');

/** The last record of each place. */
export function installedNow(history: readonly InstallRecord[]): InstallRecord[] {
  return [...new Map(history.map((record) => [placeOf(record), record])).values()];
}

/** Whether the last record of this place says the same. */
export function isRecorded(store: Store, module: ModuleId, record: InstallRecord): boolean {
  const last = installHistory(store, module).findLast((other) => placeOf(other) === placeOf(record));
  return last?.action === record.action && last.revision === record.revision;
}
