import { closeSync, fstatSync, openSync, writeSync } from 'node:fs';
import { join, relative } from 'node:path';
import { attempt, lstatIfPresent, readIfPresent, readJsonRecord } from '../files.ts';
import type { Logger } from '../log/logger.ts';
import type { Watcher } from '../process/start.ts';
import { makeDirectories, share } from '../repository/sharing.ts';
import type { RepositoryLocation } from '../repository/types.ts';
import { listSome } from '../text/format.ts';
import { isInUse, locksOf, pathsIn } from './git-traces.ts';
import { pause } from './lock.ts';
import { ownedName } from './owner.ts';
import { forEachAbandoned, removeTree, tidily } from './scratch.ts';
import { heldLocksVariable } from './transactions.ts';

const markPrefix = 'writing';
/** Version 0.1.0 leaves one empty mark for a whole run, which says only when that began. */
const runMarkPrefix = 'running';
const heartbeat = 250;
/** How long after its last heartbeat a killed run's child may still have been at work. */
const afterlife = 1500;
/** SIGHUP, SIGINT, SIGQUIT, SIGPIPE and SIGTERM, at which git removes its locks, but for one that it has just taken. */
const caughtSignals = [1, 2, 3, 13, 15];
const lastSignal = 64;

/** What one child may have left. Times are the file system's, in milliseconds. */
interface Suspect {
  readonly mark: string;
  readonly gitDir: string;
  readonly locks: readonly string[];
  /** The object ids that it was to write into refs, if they are known. */
  readonly ids?: readonly string[] | undefined;
  readonly since: number;
  readonly until: number;
}

const modified = (path: string): number => Number(lstatIfPresent(path)?.mtimeMs ?? NaN);
const isLock = (path: string): boolean => path.endsWith('.lock');

function matches(name: string, pattern: string): boolean {
  const [start = '', end] = `${pattern}.lock`.split('*');
  return end === undefined ? name === start : name.startsWith(start) && name.endsWith(end);
}

/** Each lock that there is, with its name relative to git's directory. */
function findLocks(commonDir: string, gitDir: string): [path: string, name: string][] {
  const own = [gitDir, join(gitDir, 'reftable')].flatMap((directory) => pathsIn(directory, /\.lock$/));
  // The index and HEAD in the common directory are the main worktree's.
  const shared = [
    ...pathsIn(commonDir, /^(config|packed-refs|shallow)\.lock$/),
    ...['objects', 'reftable', 'refs'].flatMap((name) => pathsIn(join(commonDir, name), /\.lock$/, name === 'refs')),
  ];
  const named = (base: string, paths: string[]): [string, string][] =>
    paths.map((path) => [path, relative(base, path)]);
  return [...new Map([...named(gitDir, own), ...named(commonDir, shared)])];
}

function findLitter(commonDir: string, { gitDir, locks, ids, since, until }: Suspect): string[] {
  const objects = join(commonDir, 'objects');
  const isOurs = ([path, name]: [string, string]): boolean => {
    const value = ids && name.startsWith('refs/') && attempt(() => readIfPresent(path)?.toString().trim());
    return locks.some((pattern) => matches(name, pattern)) && (!value || ids.includes(value));
  };
  return [
    ...findLocks(commonDir, gitDir)
      .filter(isOurs)
      .map(([path]) => path),
    ...pathsIn(gitDir, /^fast_import_crash_\d+$/),
    ...[objects, ...pathsIn(objects, /^([\da-f]{2}|pack)$/)]
      .filter((directory) => modified(directory) >= since)
      .flatMap((directory) => pathsIn(directory, /^tmp_(obj|pack|idx|rev)_/)),
  ].filter((path) => modified(path) >= since && modified(path) <= until);
}

/**
 * A git that is killed leaves locks and half-written objects, whose names tell nothing of their owner. So each child
 * that writes has a mark, which says what it may lock and from when to when it ran. Only what fits is removed.
 * What a hook's git may lock is not known, so such a lock is only named.
 */
export class GitLitter {
  private suspects: Suspect[] = [];

  constructor(
    private readonly location: RepositoryLocation,
    private readonly stateDirectory: string,
  ) {}

  /** Removes what the children of killed runs left. One that outlived its run gets a moment to finish. */
  async recover(log: Logger): Promise<void> {
    const { gitDir, commonDir } = this.location;
    forEachAbandoned(this.stateDirectory, runMarkPrefix, (mark) => {
      this.suspects.push({ mark, gitDir, locks: [], since: modified(mark), until: Infinity });
    });
    forEachAbandoned(this.stateDirectory, markPrefix, (mark) => {
      const lastSeen = modified(mark);
      const unknown = { gitDir, locks: [], since: lastSeen };
      if (lastSeen) this.suspects.push({ ...unknown, ...readJsonRecord(mark), mark, until: lastSeen + afterlife });
    });
    const deadline = Math.min(Math.max(...this.suspects.map(({ until }) => until)), Date.now() + afterlife);
    while (Date.now() < deadline && isInUse(this.location)) await pause(25);
    const found = new Set(
      this.suspects.flatMap((suspect) => findLocks(commonDir, suspect.gitDir).map(([path]) => path)),
    );
    this.sweep();
    const others = [...found].filter((path) => lstatIfPresent(path));
    if (others.length > 0)
      log.warn(`A run was killed, but another program may hold ${listSome(others)}. If no git is at work, remove it`);
  }

  readonly watch: Watcher = (program, args, { env, input }) => {
    // Builders run outside any transaction, and for so long that a lock of that time may be anybody's.
    const isHookInTransaction = program === '/bin/sh' && env[heldLocksVariable] !== undefined;
    const head = /refs\/.*/.exec(String(attempt(() => readIfPresent(join(this.location.gitDir, 'HEAD')))))?.[0];
    const locks = program === 'git' ? locksOf(args, input, head) : isHookInTransaction ? [] : undefined;
    const ids = args.includes('update-ref') ? (String(input ?? args).match(/[\da-f]{40,}/g) ?? []) : undefined;
    return (
      locks &&
      this.mark(
        locks.filter((name) => name !== 'index' || !env.GIT_INDEX_FILE),
        ids,
      )
    );
  };

  private mark(locks: readonly string[], ids: Suspect['ids']): (exitCode: number) => void {
    const mark = join(this.stateDirectory, ownedName(markPrefix));
    const { gitDir, commonDir } = this.location;
    // On a full disk there may be no mark.
    let since = Date.now();
    let file: number | undefined;
    const write = (text: string): void => tidily(() => file !== undefined && writeSync(file, text));
    tidily(() => {
      makeDirectories(this.stateDirectory);
      file = openSync(mark, 'w');
      share(mark);
      since = Math.floor(fstatSync(file).mtimeMs);
    });
    write(JSON.stringify({ format: 1, gitDir, locks, ids, since }));
    const timer = setInterval(write, heartbeat, '\n').unref();

    return (exitCode) => {
      clearInterval(timer);
      tidily(() => file !== undefined && closeSync(file));
      const signal = exitCode - 128;
      const held = signal > 0 && signal <= lastSignal ? locks : [];
      const suspect = { mark, gitDir, locks: held, ids, since, until: Date.now() + heartbeat };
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
