import { appendFileSync, existsSync, mkdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import { readIfPresent } from '../files.ts';
import type { RefUpdate } from './types.ts';

const formatVersion = 1;

export interface FileStep {
  readonly kind: 'file';
  readonly path: string;
  /** Where the old content is kept, if there was any. */
  readonly backup: string | undefined;
  /** Fingerprints; nothing stands for no file. */
  readonly before: string | undefined;
  readonly after: string | undefined;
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

/** What is about to change, with all that undoing it needs. */
export type Step =
  | FileStep
  | TreeStep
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
    appendFileSync(this.file, `${JSON.stringify({ format: formatVersion, title } satisfies Header)}\n`);
  }

  append(step: Step): void {
    appendFileSync(this.file, `${JSON.stringify(step)}\n`);
  }

  truncate(size: number): void {
    truncateSync(this.file, size);
  }

  read(): { title: string; entries: Entry[] } {
    // A last line with no end was cut short, so its step never began.
    const [first, ...lines] = (readIfPresent(this.file)?.toString() ?? '').split('\n').slice(0, -1);
    if (first === undefined) return { title: 'gbp', entries: [] };
    const header = this.parse(first) as Header;
    if (header.format !== formatVersion) throw this.unreadable();
    let end = Buffer.byteLength(first) + 1;
    const entries = lines.map((line) => {
      const offset = end;
      end += Buffer.byteLength(line) + 1;
      return { step: this.parse(line) as Step, offset };
    });
    return { title: header.title, entries };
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
