import { appendFileSync, chmodSync, existsSync, mkdirSync, readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode } from '../errors.ts';
import { lstatIfPresent, readIfPresent } from '../files.ts';
import { makeDirectories, share } from '../repository/sharing.ts';
import { isAlive, ownedName, ownerOfName } from './owner.ts';

const temporaryPrefix = '.gbp-tmp';
const listPrefix = 'temporary';

export function isTemporary(path: string): boolean {
  return path.includes(`/${temporaryPrefix}-`);
}

/** Strings are much the faster, but cannot hold a name that is not UTF-8. */
function pathsIn(directory: string | Buffer): (string | Buffer)[] {
  if (typeof directory === 'string') {
    const paths = readdirSync(directory).map((name) => `${directory}/${name}`);
    if (!paths.some((path) => path.includes('\uFFFD'))) return paths;
  }
  return readdirSync(directory, 'buffer').map((name) =>
    Buffer.concat([Buffer.from(directory), Buffer.from('/'), name]),
  );
}

/** Unlike `rmSync`, it does not stat each file, which would double the time. */
function removeEntry(path: string | Buffer): void {
  try {
    unlinkSync(path);
    return;
  } catch (error) {
    const stats = lstatIfPresent(path);
    if (!stats) return;
    if (!stats.isDirectory()) throw error;
    if ((stats.mode & 0o700n) !== 0o700n) chmodSync(path, 0o700);
  }
  try {
    pathsIn(path).forEach(removeEntry);
    rmdirSync(path);
  } catch (error) {
    // Another run may be sweeping the same litter.
    if (errorCode(error) !== 'ENOENT') throw error;
  }
}

/** `rm -rf`, also through the read-only directories that tarballs and builds leave. */
export function removeTree(path: string): void {
  if (lstatIfPresent(path)) removeEntry(path);
}

/** Tidying is never a reason to fail: what stays is tried again by a later run. */
export function tidily(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
  }
}

export function forEachAbandoned(directory: string, prefix: string, handle: (path: string) => void): void {
  tidily(() => {
    for (const name of existsSync(directory) ? readdirSync(directory) : []) {
      const owner = ownerOfName(prefix, name);
      if (owner !== undefined && !isAlive(owner)) tidily(handle.bind(undefined, join(directory, name)));
    }
  });
}

/** Removes dead processes' temporary files. */
export function removeAbandoned(directory: string): void {
  forEachAbandoned(directory, temporaryPrefix, removeTree);
}

function nearestExisting(directory: string): string {
  return existsSync(directory) ? directory : nearestExisting(dirname(directory));
}

/** Temporary files. Their names carry their owner, and a list in the state directory lets the next run find them. */
export class Scratch {
  private readonly paths: string[] = [];
  private readonly swept = new Set<string>();
  private list: string | undefined;

  constructor(
    private readonly systemDirectory: string,
    readonly stateDirectory: string | undefined,
  ) {}

  /** A free name in `directory`. */
  reserve(directory: string): string {
    if (!this.swept.has(directory)) removeAbandoned(directory);
    this.swept.add(directory);
    const path = join(directory, ownedName(temporaryPrefix));
    this.paths.push(path);
    this.record(path);
    return path;
  }

  directory(near?: string): string {
    const path = this.reserve(near === undefined ? this.systemDirectory : nearestExisting(near));
    mkdirSync(path, { mode: 0o700 });
    return path;
  }

  private record(path: string): void {
    const { stateDirectory } = this;
    if (stateDirectory === undefined) return;
    tidily(() => {
      const header = this.list ? '' : 'format=1\0';
      if (!this.list) makeDirectories(stateDirectory);
      this.list ??= join(stateDirectory, ownedName(listPrefix));
      appendFileSync(this.list, `${header}${path}\0`);
      share(this.list);
    });
  }

  /** Removes what killed runs left. With no list, the likeliest place is where they ran. */
  sweep(cwd: string): void {
    if (this.stateDirectory === undefined) {
      removeAbandoned(cwd);
      return;
    }
    forEachAbandoned(this.stateDirectory, listPrefix, (list) => {
      const paths = String(readIfPresent(list)).split('\0');
      paths.filter((path) => ownerOfName(temporaryPrefix, basename(path))).forEach(removeTree);
      removeTree(list);
    });
  }

  dispose(): void {
    tidily(() => {
      this.paths.splice(0).forEach(removeTree);
      if (this.list) removeTree(this.list);
    });
  }
}
