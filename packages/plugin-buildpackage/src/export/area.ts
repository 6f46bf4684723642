import { existsSync, realpathSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, lstatIfPresent, type Context } from '@gbp-ts/core';
import { Records } from '../records.ts';
import { shown } from '../wording.ts';

interface ExportRecord {
  readonly identity: string | undefined;
  /** A temporary directory, which exists for as long as the run that made the export. */
  readonly token: string;
}

/** It survives a rename, and changes if somebody makes another directory of the same name. */
function identityOf(path: string): string | undefined {
  const stats = lstatIfPresent(path);
  return stats && [stats.ino, stats.birthtimeNs].join(':');
}

/** Puts exports in place and removes them. It deletes no directory that it did not make. Use it within `perform`. */
export class ExportArea {
  private readonly records: Records<ExportRecord>;
  private token: string | undefined;

  constructor(private readonly context: Context<unknown>) {
    this.records = new Records(context, 'exports');
  }

  /** Throws if an export cannot take this path. */
  check(path: string): void {
    if (!existsSync(path)) return;
    if (join(realpathSync(this.context.repository.root), '/').startsWith(join(realpathSync(path), '/'))) {
      throw new GbpError(
        'export-over-repository',
        `The export would take the place of ${path}, which holds this repository`,
        'Choose another --git-export-dir.',
      );
    }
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
    await this.remove(path);
    await effects.withLock(this.records.directory, async () => {
      this.check(path);
      if (lstatIfPresent(path)) {
        const aside = `${path}.obsolete.${Date.now() / 1000}`;
        log.warn(`${shown(this.context, path)} is not an export of this repository: moving it to ${basename(aside)}`);
        renameSync(path, aside);
      }
      this.token ??= effects.temporaryDirectory();
      await this.records.write(path, { identity: identityOf(directory), token: this.token });
      renameSync(directory, path);
    });
    await this.records.forget(directory);
  }

  /** Removes an export of ours, if this is one and no other build is using it. */
  async remove(path: string): Promise<void> {
    const token = this.recordOf(path)?.token;
    if (token === undefined || (token !== this.token && existsSync(token))) return;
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
