import { existsSync, renameSync } from 'node:fs';
import { basename } from 'node:path';
import { GbpError, lstatIfPresent } from '@gbp-ts/core';
import type { BuildContext } from '../options/build.ts';
import { Records } from '../records.ts';
import { shown } from '../wording.ts';
import { isChangedSince, stampNow } from './edits.ts';
import { requireMovable } from './occupied.ts';

interface ExportRecord {
  readonly identity: string | undefined;
  /** A temporary directory, which exists for as long as the run that made the export. */
  readonly token: string;
  /** When that run last had to do with it. Later changes may be the user's. */
  readonly settled?: string;
}

/** It survives a rename, and changes if somebody makes another directory of the same name. */
function identityOf(path: string): string | undefined {
  const stats = lstatIfPresent(path);
  return stats && [stats.ino, stats.birthtimeNs].join(':');
}

/** Puts exports in place and removes them. It deletes nothing that the user made or edited. Use it within `perform`. */
export class ExportArea {
  private readonly records: Records<ExportRecord>;
  private token: string | undefined;

  constructor(private readonly context: BuildContext) {
    this.records = new Records(context, 'exports');
  }

  /** Throws if an export cannot take this path. */
  async check(path: string): Promise<void> {
    await requireMovable(this.context, path, this.recordOf(path) !== undefined);
    const token = this.recordOf(path)?.token;
    if (token === undefined || token === this.token || !existsSync(token)) return;
    throw new GbpError(
      'export-in-use',
      `Another build is running in ${path}`,
      'Wait for it, or choose another --git-export-dir. If that build is gone, remove the directory.',
    );
  }

  /** Renames a directory to `path`, in the place of an earlier export. */
  async place(directory: string, path: string): Promise<void> {
    const { effects, log } = this.context;
    if (this.context.options.temporary) {
      renameSync(directory, path);
      return;
    }
    await this.remove(path);
    await effects.withLock(this.records.directory, async () => {
      await this.check(path);
      if (lstatIfPresent(path)) {
        const aside = `${path}.obsolete.${Date.now() / 1000}`;
        const reason = this.recordOf(path) ? 'may hold edits of yours' : 'is not an export of this repository';
        log.warn(`${shown(this.context, path)} ${reason}: moving it to ${basename(aside)}`);
        renameSync(path, aside);
      }
      this.token ??= effects.temporaryDirectory();
      await this.records.write(path, {
        identity: identityOf(directory),
        token: this.token,
        settled: stampNow(directory),
      });
      renameSync(directory, path);
    });
    await this.records.forget(directory);
  }

  /** Notes that an export of this run stays, with what the build left in it. */
  async keep(path: string): Promise<void> {
    const record = this.recordOf(path);
    if (record && this.isOfThisRun(path)) await this.records.write(path, { ...record, settled: stampNow(path) });
  }

  /** Removes an export of this run, or one of an earlier run that nobody is using or has edited. */
  async remove(path: string): Promise<void> {
    const record = this.recordOf(path);
    if (!record) return;
    if (record.token !== this.token && (existsSync(record.token) || isChangedSince(path, record.settled))) return;
    await this.context.effects.remove(path);
    await this.records.forget(path);
  }

  isOfThisRun(path: string): boolean {
    return this.token !== undefined && this.recordOf(path)?.token === this.token;
  }

  private recordOf(path: string): ExportRecord | undefined {
    const record = this.records.read(path);
    return record?.identity === identityOf(path) ? record : undefined;
  }
}
