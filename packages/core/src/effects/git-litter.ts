import { closeSync, fstatSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { join, relative } from 'node:path';
import { lstatIfPresent, readJsonRecord } from '../files.ts';
import type { Watcher } from '../process/start.ts';
import type { RepositoryLocation } from '../repository/types.ts';
import { isInUse, locksOf, pathsIn, workTreeLocks } from './git-traces.ts';
import { pause } from './lock.ts';
import { ownedName } from './owner.ts';
import { forEachAbandoned, removeTree, tidily } from './scratch.ts';
import { heldLocksVariable } from './transactions.ts';

const markPrefix = 'writing';
/** Version 0.1.0 leaves one empty mark for a whole run, which says only when that began. */
const runMarkPrefix = 'running';
const heartbeat = 500;
/** How long after its last heartbeat a killed run's child may still have been at work. */
const afterlife = 2500;
/** SIGHUP, SIGINT, SIGQUIT, SIGPIPE and SIGTERM, at which git removes its locks, but for one that it has just taken. */
const caughtSignals = [1, 2, 3, 13, 15];
const lastSignal = 64;

/** What one child may have left. Times are the file system's, in milliseconds. */
interface Suspect {
  readonly mark: string;
  readonly gitDir: string;
  readonly locks: readonly string[];
  readonly since: number;
  readonly until: number;
}

const modified = (path: string): number => Number(lstatIfPresent(path)?.mtimeMs ?? NaN);
const isLock = (path: string): boolean => path.endsWith('.lock');

function matches(name: string, pattern: string): boolean {
  const [start = '', end] = `${pattern}.lock`.split('*');
  return end === undefined ? name === start : name.startsWith(start) && name.endsWith(end);
}

function findLitter(commonDir: string, { gitDir, locks, since, until }: Suspect): string[] {
  const objects = join(commonDir, 'objects');
  const locksIn = (base: string, paths: readonly string[]): string[] =>
    paths.filter((path) => locks.some((pattern) => matches(relative(base, path), pattern)));
  // The index and HEAD in the common directory are the main worktree's.
  const shared = [
    ...pathsIn(commonDir, /^(config|packed-refs|shallow)\.lock$/),
    ...pathsIn(objects, /\.lock$/),
    ...pathsIn(join(commonDir, 'refs'), /\.lock$/, true),
  ];
  return [
    ...locksIn(gitDir, pathsIn(gitDir, /\.lock$/)),
    ...locksIn(commonDir, shared),
    ...pathsIn(gitDir, /^fast_import_crash_\d+$/),
    ...[objects, ...pathsIn(objects, /^([\da-f]{2}|pack)$/)]
      .filter((directory) => modified(directory) >= since)
      .flatMap((directory) => pathsIn(directory, /^tmp_(obj|pack|idx|rev)_/)),
  ].filter((path) => modified(path) >= since && modified(path) <= until);
}

/**
 * A git that is killed leaves locks and half-written objects, whose names tell nothing of their owner. So each child
 * that writes has a mark, which says what it may lock and from when to when it ran. Only what fits is removed.
 */
export class GitLitter {
  private suspects: Suspect[] = [];

  constructor(
    private readonly location: RepositoryLocation,
    private readonly stateDirectory: string,
  ) {}

  /** Removes what the children of killed runs left. One that outlived its run gets a moment to finish. */
  async recover(): Promise<void> {
    const { gitDir } = this.location;
    forEachAbandoned(this.stateDirectory, runMarkPrefix, (mark) => {
      this.suspects.push({ mark, gitDir, locks: ['*'], since: modified(mark), until: Infinity });
    });
    forEachAbandoned(this.stateDirectory, markPrefix, (mark) => {
      const lastSeen = modified(mark);
      const unknown = { gitDir, locks: [], since: lastSeen };
      if (lastSeen) this.suspects.push({ ...unknown, ...readJsonRecord(mark), mark, until: lastSeen + afterlife });
    });
    const deadline = Math.min(Math.max(...this.suspects.map(({ until }) => until)), Date.now() + afterlife);
    while (Date.now() < deadline && isInUse(this.location)) await pause(25);
    this.sweep();
  }

  readonly watch: Watcher = (program, args, { env, input }) => {
    // Builders run outside any transaction, and for so long that a lock of that time may be anybody's.
    const isHookInTransaction = program === '/bin/sh' && env[heldLocksVariable] !== undefined;
    const possible = program === 'git' ? locksOf(args, input) : undefined;
    const locks = isHookInTransaction ? [...workTreeLocks, 'refs/tags/*'] : possible;
    return locks && this.mark(locks.filter((name) => name !== 'index' || !env.GIT_INDEX_FILE));
  };

  private mark(locks: readonly string[]): (exitCode: number) => void {
    const mark = join(this.stateDirectory, ownedName(markPrefix));
    const { gitDir, commonDir } = this.location;
    // On a full disk there may be no mark.
    let since = Date.now();
    let file: number | undefined;
    const write = (text: string): void => tidily(() => file !== undefined && writeSync(file, text));
    tidily(() => {
      mkdirSync(this.stateDirectory, { recursive: true });
      file = openSync(mark, 'w');
      since = Math.floor(fstatSync(file).mtimeMs);
    });
    write(JSON.stringify({ format: 1, gitDir, locks, since }));
    const timer = setInterval(write, heartbeat, '\n').unref();

    return (exitCode) => {
      clearInterval(timer);
      tidily(() => file !== undefined && closeSync(file));
      const signal = exitCode - 128;
      const held = signal > 0 && signal <= lastSignal ? locks : [];
      const suspect = { mark, gitDir, locks: held, since, until: Date.now() + heartbeat };
      // Such a lock is more likely another program's, and then gone by the next run, which judges it.
      const isDoubtful = caughtSignals.includes(signal) && findLitter(commonDir, suspect).some(isLock);
      if (exitCode === 0) tidily(() => removeTree(mark));
      else if (!isDoubtful) this.suspects.push(suspect);
      this.sweep();
    };
  }

  /** While the repository is in use, a mark stays: for the end of the next child, or for a later run. */
  private sweep(): void {
    this.suspects = this.suspects.filter((suspect) => {
      const litter = findLitter(this.location.commonDir, suspect);
      if (litter.length > 0 && isInUse(this.location, litter)) return true;
      tidily(() => [...litter, suspect.mark].forEach(removeTree));
      return false;
    });
  }
}
