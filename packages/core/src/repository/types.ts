import type { Environment, ProcessResult, RunningProcess, StartOptions } from '../process/types.ts';

/** All paths are absolute. */
export interface RepositoryLocation {
  /** The top of the work tree; the git directory of a bare repository. */
  readonly root: string;
  readonly gitDir: string;
  /** What linked worktrees share. */
  readonly commonDir: string;
  readonly bare: boolean;
  readonly objectFormat: 'sha1' | 'sha256';
}

export interface Ref {
  /** In full: `refs/tags/v1`. */
  readonly name: string;
  readonly id: string;
  /** What an annotated tag points to; else the same as `id`. */
  readonly target: string;
}

export interface Identity {
  readonly name: string;
  readonly email: string;
  /** As git stores it: `1704164645 +0100`. */
  readonly date: string;
}

export interface Commit {
  readonly id: string;
  readonly tree: string;
  readonly parents: readonly string[];
  readonly author: Identity;
  readonly committer: Identity;
  readonly message: string;
}

export interface LogQuery {
  readonly include: readonly string[];
  readonly exclude?: readonly string[];
  /** Relative to the root. */
  readonly paths?: readonly string[];
  readonly limit?: number;
  readonly noMerges?: boolean;
  readonly firstParent?: boolean;
  /** Further arguments for `git log`. They need the git program. */
  readonly gitArguments?: readonly string[];
}

export interface TreeEntry {
  /** `100644`, `100755`, `120000` for a link, or `160000` for a submodule. */
  readonly mode: string;
  readonly id: string;
  readonly path: Buffer;
}

export interface TreeChange {
  readonly path: Buffer;
  readonly before: TreeEntry | undefined;
  readonly after: TreeEntry | undefined;
}

export interface StatusEntry {
  readonly path: Buffer;
  /** The two letters of `git status --porcelain`: `??`, ` M`, `A ` and so on. */
  readonly code: string;
}

export interface GitObject {
  readonly id: string;
  readonly type: string;
  readonly content: Buffer;
}

/** The part that also works with no `git` on PATH. */
export interface RepositoryReader {
  /** The id that a revision names, such as `HEAD`, `refs/tags/v1^{commit}` or `master:debian`. */
  resolve(revision: string): Promise<string | undefined>;
  /** @param checkSize It may throw. With the git program, it is called before the content is read. */
  readObject(revision: string, checkSize?: (size: number) => void): Promise<GitObject | undefined>;
  /** Sorted by name. A prefix is whole components, such as `refs/tags`; without any, all refs. */
  refs(...prefixes: string[]): Promise<Ref[]>;
  /** The short name, also before the first commit. Nothing when HEAD is detached. */
  currentBranch(): Promise<string | undefined>;
  /** The newest first. */
  log(query: LogQuery): Promise<Commit[]>;
  /** Every file below a tree. */
  listTree(revision: string): Promise<TreeEntry[]>;
  mergeBase(left: string, right: string): Promise<string | undefined>;
  /** The short name of the closest tag in a commit's history that matches the pattern, as `git describe` finds it. */
  nearestTag(revision: string, glob: string): Promise<string | undefined>;
  /** Uncommitted changes and untracked files. */
  status(): Promise<StatusEntry[]>;
  /** Git's configuration, with keys as `git config --list` spells them. */
  gitConfig(): Promise<ReadonlyMap<string, string>>;
}

export interface GitOptions {
  readonly input?: string | Buffer;
  readonly env?: Environment;
  /** With `false`, a status other than 0 is returned instead of thrown. */
  readonly check?: boolean;
  /** Keeps the user's locale and settings, as a command that runs their hooks must. */
  readonly asUser?: boolean;
}

export interface NewCommit {
  readonly tree: string;
  readonly parents: readonly string[];
  readonly message: string | Buffer;
  /** What is left out comes from git's configuration and the clock. */
  readonly author?: Partial<Identity>;
  readonly committer?: Partial<Identity>;
}

export interface NewTag {
  /** The short name. */
  readonly name: string;
  readonly target: string;
  readonly message: string;
  readonly sign?: boolean;
  readonly keyId?: string;
}

/** Writes objects and returns their ids. Nothing shows until `effects` points a ref at them. */
export interface ObjectWriter {
  writeBlob(content: string | Buffer): Promise<string>;
  /** The tree `base` with some paths set. An entry may be a whole tree (mode `040000`); mode `0` removes a path. */
  writeTree(base: string | undefined, entries: readonly TreeEntry[]): Promise<string>;
  writeCommit(commit: NewCommit): Promise<string>;
  writeTag(tag: NewTag): Promise<string>;
}

export interface Git {
  /** Where git puts new objects. In a dry run it is a temporary directory. */
  readonly objectDirectory: string;
  /**
   * Runs git at the root, in the C locale and shielded from settings that change results. Use it to read and to write
   * objects; refs, the index and files change through `effects`.
   */
  git(args: readonly string[], options?: GitOptions): Promise<ProcessResult>;
  /** The same, to stream through. */
  startGit(args: readonly string[], options?: StartOptions): RunningProcess;
}

export interface Repository extends RepositoryLocation, RepositoryReader, ObjectWriter, Git {
  /** The id of the commit that a revision leads to. */
  resolveCommit(revision: string): Promise<string | undefined>;
  readFile(revision: string, path: string): Promise<Buffer | undefined>;
  isAncestor(ancestor: string, descendant: string): Promise<boolean>;
  isShallow(): boolean;
  /** The files that differ. A missing `from` is the empty tree. */
  diffTrees(from: string | undefined, to: string): Promise<TreeChange[]>;
  /** The path of another worktree that has this branch checked out, or is rebasing or bisecting it. */
  otherWorktreeOf(branch: string): Promise<string | undefined>;
}
