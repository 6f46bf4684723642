import { cpSync, existsSync, linkSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lstatIfPresent } from '../files.ts';
import { describeContent } from '../operations/content.ts';
import { makeDirectories, share } from '../repository/sharing.ts';
import type { Journal } from './journal.ts';
import { ownedName } from './owner.ts';
import { isTemporary, removeTree, type Scratch } from './scratch.ts';

/** Tells whether a path still holds the same thing. It survives a rename. */
export function fingerprint(path: string): string | undefined {
  const stats = lstatIfPresent(path);
  return stats && (stats.isDirectory() ? [stats.ino] : [stats.ino, stats.size, stats.mtimeNs]).join(':');
}

export function copyExactly(source: string, destination: string): void {
  cpSync(source, destination, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
}

/** Links and renames fail across file systems, and links on some file systems. */
function succeeds(operation: typeof linkSync, source: string, destination: string): boolean {
  try {
    operation(source, destination);
    return true;
  } catch {
    return false;
  }
}

/** Changes files by renames. With a journal, the old content is kept for an undo. */
export class FileChanges {
  constructor(
    private readonly scratch: Scratch,
    private readonly journal: Journal | undefined,
    private readonly isLogged: boolean,
  ) {}

  makeDirectory(path: string): void {
    if (existsSync(path)) return;
    this.makeDirectory(dirname(path));
    this.journal?.append({ kind: 'directory', path });
    makeDirectories(path);
  }

  /** Lets `create` make the new thing beside `path`, then renames it into place. */
  replace(path: string, create: (temporary: string) => void): void {
    this.makeDirectory(dirname(path));
    const temporary = this.scratch.reserve(dirname(path));
    try {
      create(temporary);
      share(temporary);
      this.swap(path, temporary);
    } catch (error) {
      // It would keep an undo from removing the directory.
      removeTree(temporary);
      throw error;
    }
  }

  move(source: string, path: string): void {
    // A source that is the user's must outlive a kill or an undo, so it goes only once its twin is in place.
    this.replace(path, (temporary) => {
      const renamed = isTemporary(source) && succeeds(renameSync, source, temporary);
      if (!renamed && !succeeds(linkSync, source, temporary)) copyExactly(source, temporary);
    });
    if (!isTemporary(source)) this.remove(source);
  }

  remove(path: string): void {
    if (lstatIfPresent(path)) this.swap(path, undefined);
  }

  private swap(path: string, replacement: string | undefined): void {
    const old = lstatIfPresent(path);
    const backup = old && this.backupPath(path, old.dev);
    const after = replacement && fingerprint(replacement);
    const isDirectory = replacement !== undefined && lstatIfPresent(replacement)?.isDirectory();
    const time = isDirectory ? this.journal?.now() : undefined;
    const content = this.journal && replacement && this.isLogged ? describeContent(replacement, this.journal) : {};
    this.journal?.append({ kind: 'file', path, backup, before: fingerprint(path), after, time, ...content });
    const renameReplaces = replacement && !old?.isDirectory() && !isDirectory;
    // A link keeps the old file in place until the rename, so the path is never missing.
    if (backup && !(renameReplaces && (!this.journal || succeeds(linkSync, path, backup)))) renameSync(path, backup);
    if (replacement) renameSync(replacement, path);
    if (backup && !this.journal) removeTree(backup);
  }

  private backupPath(path: string, device: bigint): string {
    if (!this.journal) return this.scratch.reserve(dirname(path));
    const { directory } = this.journal;
    // Not a scratch name: a backup outlives its process, until the journal ends.
    return join(lstatIfPresent(directory)?.dev === device ? directory : dirname(path), ownedName('.gbp-old'));
  }
}
