import { appendFileSync, existsSync, mkdirSync, realpathSync, statSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError } from '../errors.ts';
import { readIfPresent } from '../files.ts';
import type { Integration, RefUpdate } from './types.ts';

const formatVersion = 1;

export interface FileStep {
  readonly kind: 'file';
  readonly path: string;
  /** Where the old content is kept, if there was any. */
  readonly backup: string | undefined;
  /** Fingerprints; nothing stands for no file. */
  readonly before: string | undefined;
  readonly after: string | undefined;
  /** For a directory, whose fingerprint says nothing of its content: when it was put there, as in a `TreeStep`. */
  readonly time?: string | undefined;
}

export interface TreeStep {
  readonly kind: 'tree';
  readonly root: string;
  /** Where HEAD was: its branch and its commit. */
  readonly branch: string | undefined;
  readonly head: string | undefined;
  readonly from: string;
  readonly to: string;
  /** The file system's clock, in nanoseconds. A file last changed before this is not our doing. */
  readonly time: string;
}

export interface IntegrationStep extends Pick<TreeStep, 'root' | 'time'> {
  readonly kind: 'integration';
  readonly command: Integration['command'];
  readonly branch: string;
  readonly head: string;
  readonly target: string;
  /** The paths that had uncommitted changes, in Latin-1. */
  readonly edited: readonly string[];
}

/** What is about to change, with all that undoing it needs. */
export type Step =
  | FileStep
  | TreeStep
  | IntegrationStep
  | { readonly kind: 'directory'; readonly path: string }
  | { readonly kind: 'refs'; readonly root: string; readonly updates: readonly RefUpdate[] }
  /** `from` is a full branch name, or a commit id. */
  | { readonly kind: 'head'; readonly root: string; readonly from: string; readonly to: string }
  /** `entries` is the output of `git ls-files --stage -z` for the paths, in Latin-1. */
  | { readonly kind: 'index'; readonly root: string; readonly paths: readonly string[]; readonly entries: string };

export interface Entry {
  readonly step: Step;
  /** Where its line starts. */
  readonly offset: number;
}

interface Header {
  readonly format: number;
  readonly title: string;
  /** Where the journal was written. */
  readonly directory?: string;
}

/** A write-ahead list of steps, one JSON line each. Removing the file commits them. */
export class Journal {
  readonly directory: string;
  readonly file: string;

  constructor(readonly stateDirectory: string) {
    this.directory = join(stateDirectory, 'journal');
    this.file = join(this.directory, 'steps');
  }

  get size(): number {
    return statSync(this.file, { throwIfNoEntry: false })?.size ?? 0;
  }

  start(title: string): void {
    if (existsSync(this.file)) return;
    mkdirSync(this.directory, { recursive: true });
    const header: Header = { format: formatVersion, title, directory: realpathSync(this.directory) };
    appendFileSync(this.file, `${JSON.stringify(header)}\n`);
  }

  append(step: Step): void {
    appendFileSync(this.file, `${JSON.stringify(step)}\n`);
  }

  truncate(size: number): void {
    truncateSync(this.file, size);
  }

  /** The clock that stamps files, in nanoseconds. */
  now(): string {
    this.truncate(this.size);
    return String(statSync(this.file, { bigint: true }).ctimeNs);
  }

  /** In a repository that was copied or moved since, the steps are about another place. */
  read(): { title: string; entries: Entry[]; isDisplaced: boolean } {
    // A last line with no end was cut short, so its step never began.
    const [first, ...lines] = (readIfPresent(this.file)?.toString() ?? '').split('\n').slice(0, -1);
    if (first === undefined) return { title: 'gbp', entries: [], isDisplaced: false };
    const header = this.parse(first) as Header;
    if (header.format !== formatVersion) throw this.unreadable();
    const isDisplaced = header.directory !== undefined && header.directory !== realpathSync(this.directory);
    let end = Buffer.byteLength(first) + 1;
    const entries = lines.map((line) => {
      const offset = end;
      end += Buffer.byteLength(line) + 1;
      const step = this.parse(line) as Step;
      if (!isDisplaced || step.kind !== 'file' || !step.backup) return { step, offset };
      return { step: { ...step, backup: join(this.directory, basename(step.backup)) }, offset };
    });
    return { title: header.title, entries, isDisplaced };
  }

  private parse(line: string): unknown {
    try {
      return JSON.parse(line);
    } catch {
      throw this.unreadable();
    }
  }

  private unreadable(): GbpError {
    return new GbpError(
      'journal-unreadable',
      `An interrupted run left ${this.file}, which is damaged or comes from a newer gbp-ts`,
      `Run that version again; or check 'git status', then remove ${this.directory}.`,
    );
  }
}
