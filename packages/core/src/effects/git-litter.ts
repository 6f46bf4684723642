import { existsSync, mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lstatIfPresent, readIfPresent } from '../files.ts';
import { afterEachChild, failedChildren } from '../process/children.ts';
import type { RepositoryLocation } from '../repository/types.ts';
import { attempt, ownedName } from './owner.ts';
import { forEachAbandoned, removeTree, tidily } from './scratch.ts';

const markPrefix = 'running';

function pathsIn(directory: string, pattern = /^/, recursive = false): string[] {
  const names = attempt(() => readdirSync(directory, { recursive, encoding: 'utf8' })) ?? [];
  return names.filter((name) => pattern.test(name)).map((name) => join(directory, name));
}

function findLitter({ gitDir, commonDir }: RepositoryLocation, since: bigint): string[] {
  const isRecent = (path: string): boolean => (lstatIfPresent(path)?.mtimeNs ?? -1n) >= since;
  return [
    ...[gitDir, commonDir].flatMap((directory) => pathsIn(directory, /\.lock$|^fast_import_crash_\d+$/)),
    ...pathsIn(join(commonDir, 'refs'), /\.lock$/, true),
    ...pathsIn(join(commonDir, 'objects'), /^([\da-f]{2}|pack)$/)
      .filter(isRecent)
      .flatMap((directory) => pathsIn(directory, /^tmp_/)),
    ...pathsIn(join(commonDir, 'objects'), /^tmp_obj_|^maintenance\.lock$/),
  ].filter(isRecent);
}

/** Whether a git may be writing to the repository, or any program has one of these files open. */
function isInUse({ root, commonDir }: RepositoryLocation, files: readonly string[]): boolean {
  if (!existsSync('/proc/self')) return true;
  const linked = pathsIn(join(commonDir, 'worktrees')).map((path) => String(readIfPresent(join(path, 'gitdir'))));
  const places = [root, commonDir, ...[commonDir, ...linked].filter((path) => /\/\.git\n?$/.test(path)).map(dirname)];
  const target = (link: string): string => attempt(() => readlinkSync(link)) ?? '';
  return pathsIn('/proc', /^\d+$/).some((process) => {
    const command = attempt(() => readFileSync(join(process, 'cmdline'), 'latin1')) ?? '';
    const writes = /^([^\0]*\/)?git[-\0]/.test(command) && !/\0(cat-file|fsmonitor--daemon)\0/.test(command);
    if (writes && places.some((place) => `${target(join(process, 'cwd'))}/`.startsWith(`${place}/`))) return true;
    return pathsIn(join(process, 'fd')).some((descriptor) => files.includes(target(descriptor)));
  });
}

/**
 * A git that is killed, or finds the disk full, leaves locks and half-written objects, whose names tell nothing of
 * their owner. So each run leaves a mark of when it began. If it ends badly, what is newer and unused is removed.
 */
export class GitLitter {
  private readonly mark: string;
  private readonly earlierFailures = failedChildren();
  private readonly began = BigInt(Date.now()) * 1_000_000n;

  constructor(
    private readonly location: RepositoryLocation,
    private readonly stateDirectory: string,
  ) {
    this.mark = join(stateDirectory, ownedName(markPrefix));
  }

  /** Removes what the gits of killed runs left, and marks this run. */
  begin(): void {
    forEachAbandoned(this.stateDirectory, markPrefix, (mark) => this.sweep(mark));
    tidily(() => {
      mkdirSync(this.stateDirectory, { recursive: true });
      writeFileSync(this.mark, '');
    });
  }

  end(): void {
    const tidy = (): void =>
      tidily(() => (failedChildren() > this.earlierFailures ? this.sweep(this.mark) : removeTree(this.mark)));
    tidy();
    // A command that fails does not wait for the gits that it started side by side.
    afterEachChild(tidy);
  }

  /** While the repository is in use, the mark stays for a later run. */
  private sweep(mark: string): void {
    // On a full disk there may be no mark.
    const since = lstatIfPresent(mark)?.mtimeNs ?? this.began;
    const litter = findLitter(this.location, since);
    if (litter.length > 0 && isInUse(this.location, litter)) return;
    [...litter, mark].forEach(removeTree);
  }
}
