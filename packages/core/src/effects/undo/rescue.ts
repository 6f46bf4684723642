import { copyFileSync, mkdirSync, readlinkSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lstatIfPresent } from '../../files.ts';
import type { Logger } from '../../log/logger.ts';
import { listSome } from '../../text/format.ts';
import { copyExactly } from '../file-changes.ts';
import { removeTree } from '../scratch.ts';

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
    const destination = join(this.directory, name);
    mkdirSync(dirname(destination), { recursive: true });
    removeTree(destination);
    if (stats.isSymbolicLink()) symlinkSync(readlinkSync(source, 'buffer'), destination);
    else if (stats.isFile()) copyFileSync(source, destination);
    else copyExactly(String(source), destination);
    this.names.push(name);
  }

  report(log: Logger): void {
    if (this.names.length > 0) log.warn(`The other version of ${listSome(this.names)} is kept in ${this.directory}`);
  }
}
