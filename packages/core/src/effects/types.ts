import type { ProcessResult, RunOptions } from '../process/types.ts';
import type { TreeEntry } from '../repository/types.ts';

export interface RefUpdate {
  /** In full: `refs/heads/master`. */
  readonly ref: string;
  /** The id that it must still have; nothing if it must not exist. */
  readonly from: string | undefined;
  /** Nothing deletes it. */
  readonly to: string | undefined;
}

export interface WriteOptions {
  /** Unless given, a file keeps its mode and a new one follows the umask. */
  readonly mode?: number;
}

export interface CommitRequest {
  /** Absolute, or relative to the root. They are committed as the work tree has them; other staged changes stay. */
  readonly paths: readonly string[];
  /** Paths below those that are left out. */
  readonly except?: readonly string[];
  readonly message: string;
}

export interface IndexEntry extends TreeEntry {
  /** For a conflict: 1 is the base, 2 our side and 3 theirs. */
  readonly stage?: number;
}

export interface CheckoutOptions {
  /** It completes what `git merge` would have done, so git's `post-merge` hook runs. */
  readonly merge?: boolean;
  /** It completes what `git checkout -B` would have done to the current branch, so `post-checkout` runs. */
  readonly checkout?: boolean;
}

export interface Integration {
  readonly command: 'merge' | 'rebase';
  /** What to merge into the current branch, or to rebase it onto. */
  readonly revision: string;
  readonly flags?: readonly string[];
  /** What to throw if git fails without a conflict. */
  readonly failure: Error;
}

/**
 * Every change that a command makes. In a dry run each one is described instead.
 * Paths are absolute or relative to the context's directory.
 */
export interface Effects {
  /** For wording a message. To skip work in a dry run, use `perform`. */
  readonly dryRun: boolean;

  /**
   * Runs `work` with the repository locked. If it throws, its changes are undone. If the process is killed before a
   * ref or HEAD has moved, the next run undoes them; after that they stay, until the same command finishes the job.
   * A `gbp` that a hook calls joins in. Transactions of one context may nest but not overlap.
   */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Runs `work` while no other process holds a lock on this directory, which is made if missing. */
  withLock<Result>(directory: string, work: () => Promise<Result>): Promise<Result>;

  /** The id of the operation to which this run's changes belong. `gbp undo` takes an operation back as a whole. */
  readonly operation: string;
  /** Makes this run's changes part of an earlier run's operation, as a `--continue` needs. */
  joinOperation(operation: string): void;
  /** Takes an operation back by force, as an `--abort` needs. Edits that are in the way are rescued. */
  revertOperation(operation: string): Promise<void>;
  /**
   * Whether a killed run of this command set this ref and left the rest undone. If so, this run joins its operation,
   * which counts as finished after the next transaction.
   */
  resumeInterrupted(ref: string): Promise<boolean>;

  /** Moves all the refs or none. The work tree is left alone. */
  updateRefs(updates: readonly RefUpdate[], reason: string): Promise<void>;
  /** Takes the index and work tree from one tree or commit to another. It keeps local changes, or refuses. */
  updateWorkTree(from: string | undefined, to: string, options?: CheckoutOptions): Promise<void>;
  /** Takes the index and work tree to a tree or commit, as `git reset --hard` does. Unstaged edits are rescued. */
  resetWorkTree(to: string): Promise<void>;
  /** Replaces the index entries of these paths. Mode `0` removes one. */
  stage(entries: readonly IndexEntry[]): Promise<void>;
  /** Sets a key in the repository's git configuration. Nothing removes it. */
  setConfig(key: string, value: string | readonly string[] | undefined): Promise<void>;
  /** Points HEAD at a branch's short name or a commit's id, and runs `post-checkout`. The work tree is left alone. */
  setHead(branch: string): Promise<void>;
  /** Commits as `git commit` does, with the user's hooks and signing. It fails if there is nothing to commit. */
  commit(request: CommitRequest): Promise<void>;
  /**
   * Runs `git merge` or `git rebase` on the user's terminal. A conflict is left for the user. After any other failure
   * or a kill, what git left half done is undone. Call it outside a transaction.
   */
  integrate(request: Integration): Promise<'done' | 'conflict'>;

  /** The file effects make missing parent directories, and readers never see half a file. */
  writeFile(path: string, content: string | Buffer, options?: WriteOptions): Promise<void>;
  /** Moves a file or directory, usually a temporary one, into the place of whatever is at `path`. */
  move(source: string, path: string): Promise<void>;
  symlink(target: string, path: string): Promise<void>;
  /** Removes a file, link or whole directory, if it is there. */
  remove(path: string): Promise<void>;
  makeDirectory(path: string): Promise<void>;

  /** Runs a program that changes something. It cannot be undone. In a dry run it succeeds with no output. */
  run(program: string, args: readonly string[], options?: RunOptions): Promise<ProcessResult>;
  /** Runs a command that the user wrote, through `sh`, with live output unless `live` is false. */
  shell(command: string, options?: RunOptions): Promise<ProcessResult>;
  /** Any other change that cannot be undone, such as a mail. A dry run says "Would `description`" and returns nothing. */
  perform<Result>(description: string, work: () => Promise<Result> | Result): Promise<Result | undefined>;

  /**
   * A private directory that is removed when the command ends or, after a kill, by the next run.
   * @param near The directory into which its files will be moved, so that the move is a rename.
   */
  temporaryDirectory(near?: string): string;
}
