import { copyFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lstatIfPresent } from '../../files.ts';
import type { Logger } from '../../log/logger.ts';
import { nameOf, onDisk, statFile } from '../../repository/path-states.ts';
import { makeDirectories } from '../../repository/sharing.ts';
import type { Repository } from '../../repository/types.ts';
import { listSome } from '../../text/format.ts';
import { copyExactly } from '../file-changes.ts';
import { removeTree } from '../scratch.ts';

export interface Undoing {
  readonly open: (root: string) => Promise<Repository>;
  readonly log: Logger;
  readonly rescue: Rescue;
  /**
   * After a kill, a file that we did not write holds the user's later work, and stays. Within the run it holds a
   * hook's, and is put back once a copy is safe.
   */
  readonly afterKill: boolean;
}

/** Keeps a copy of whatever an undo or a checkout would otherwise destroy. */
export class Rescue {
  private readonly directory: string;
  private readonly names: string[] = [];

  constructor(stateDirectory: string) {
    this.directory = join(stateDirectory, 'rescued', new Date().toISOString().replaceAll(':', ''));
  }

  keep(source: string | Buffer | undefined, name: string): void {
    const stats = source === undefined ? undefined : lstatIfPresent(source);
    if (source === undefined || !stats) return;
    const destination = this.placeFor(name);
    if (stats.isSymbolicLink()) symlinkSync(readlinkSync(source, 'buffer'), destination);
    else if (stats.isFile()) copyFileSync(source, destination);
    else copyExactly(String(source), destination);
  }

  keepFile(repository: Repository, key: string): void {
    if (statFile(repository, key)) this.keep(onDisk(repository, key), nameOf(key));
  }

  keepContent(content: Buffer, name: string): void {
    writeFileSync(this.placeFor(name), content);
  }

  report(log: Logger): void {
    if (this.names.length > 0) log.warn(`The other version of ${listSome(this.names)} is kept in ${this.directory}`);
  }

  private placeFor(name: string): string {
    const destination = join(this.directory, name);
    makeDirectories(dirname(destination));
    removeTree(destination);
    this.names.push(name);
    return destination;
  }
}
