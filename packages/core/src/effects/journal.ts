import { appendFileSync, realpathSync, rmSync, statSync, truncateSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { lstatIfPresent, readIfPresent } from '../files.ts';
import { makeDirectories, share } from '../repository/sharing.ts';
import { removeTree } from './scratch.ts';
import type { Step } from './steps.ts';

/** Format 1 lacks the optional fields, and the steps that are no changes. */
const formatVersion = 2;

/** The run that wrote a journal, and where it began. */
export interface Heading {
  readonly title: string;
  /** With its options and arguments. */
  readonly command?: string;
  readonly operation?: string;
  readonly time?: number;
  readonly root?: string | undefined;
  readonly branch?: string | undefined;
  readonly head?: string | undefined;
}

export interface JournalContent extends Heading {
  readonly steps: readonly Step[];
  /** Where each step's line starts, and where the last one ends. */
  readonly offsets: readonly number[];
  readonly end: number;
  /** The repository was copied or moved since. The paths are those of its new place. */
  readonly isDisplaced: boolean;
}

/** A write-ahead list of steps, one JSON line each, in a directory with the old content of files. */
export class Journal {
  readonly file: string;

  constructor(
    readonly stateDirectory: string,
    readonly directory = join(stateDirectory, 'journal'),
  ) {
    this.file = join(directory, 'steps');
  }

  get size(): number {
    return statSync(this.file, { throwIfNoEntry: false })?.size ?? 0;
  }

  start(heading: Heading): void {
    makeDirectories(this.directory);
    appendFileSync(this.file, `${JSON.stringify({ format: formatVersion, ...heading, directory: this.anchor() })}\n`);
    share(this.file);
  }

  append(...steps: Step[]): void {
    appendFileSync(this.file, steps.map((step) => `${JSON.stringify(step)}\n`).join(''));
  }

  truncate(size: number): void {
    truncateSync(this.file, size);
  }

  /** The clock that stamps files, in nanoseconds. */
  now(): string {
    this.truncate(this.size);
    return String(statSync(this.file, { bigint: true }).ctimeNs);
  }

  /** Throws if it is damaged or of an unknown format. */
  read(): JournalContent {
    // A last line with no end was cut short, so its step never began.
    const [first, ...lines] = (readIfPresent(this.file)?.toString() ?? '').split('\n').slice(0, -1);
    if (first === undefined) return { title: 'gbp', steps: [], offsets: [], end: 0, isDisplaced: false };
    const now = this.anchor();
    const { format, directory: then = now } = JSON.parse(first) as { format?: number; directory?: string };
    if (format !== 1 && format !== formatVersion) throw new TypeError(`it has the unknown format ${String(format)}`);
    const locate = (key: string, value: unknown): unknown => {
      if (typeof value !== 'string') return value;
      if (key === 'root' || key === 'path') return then === now ? value : resolve(now, relative(then, value));
      if (key !== 'backup' && key !== 'twin') return value;
      const inside = join(this.directory, basename(value));
      return then !== now || lstatIfPresent(inside) || !lstatIfPresent(value) ? inside : value;
    };
    let end = 0;
    const ends = [first, ...lines].map((line) => (end += Buffer.byteLength(line) + 1));
    return {
      ...(JSON.parse(first, locate) as Heading),
      steps: lines.map((line) => JSON.parse(line, locate) as Step),
      offsets: ends.slice(0, -1),
      end,
      isDisplaced: then !== now,
    };
  }

  discard(steps: readonly Step[]): void {
    rmSync(this.file, { force: true });
    for (const step of steps) if (step.kind === 'file' && step.backup) removeTree(step.backup);
    removeTree(this.directory);
  }

  private anchor(): string {
    return join(realpathSync(this.stateDirectory), 'journal');
  }
}
