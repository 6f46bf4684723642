import type { Readable, Writable } from 'node:stream';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface ProcessOptions {
  /** The context's directory unless given. */
  readonly cwd?: string;
  /** Added to the inherited variables; `undefined` removes one. */
  readonly env?: Environment;
  /** With `false`, the program sees `env` alone. */
  readonly inheritEnv?: boolean;
  /** With `false`, a status other than 0 is returned instead of thrown. */
  readonly check?: boolean;
}

export interface RunOptions extends ProcessOptions {
  readonly input?: string | Buffer;
  /** The program gets our terminal and its output is live, so the result holds none. */
  readonly live?: boolean;
  /** In milliseconds. It does not apply to a live program. */
  readonly timeout?: number;
}

export interface StartOptions extends ProcessOptions {
  /** A pipe unless given. A stream must be another process's, and a number is an open file. */
  readonly stdin?: 'ignore' | 'inherit' | number | Readable;
  readonly stdout?: 'ignore' | 'inherit' | number | Writable;
  /** Collected for the error message unless given. */
  readonly stderr?: 'inherit' | number;
}

export interface ProcessExit {
  /** 128 plus the signal's number for a program that a signal ended. */
  readonly exitCode: number;
  readonly stderr: string;
}

export interface ProcessResult extends ProcessExit {
  readonly stdout: Buffer;
  /** `stdout` as UTF-8, without its last line end. */
  readonly text: string;
}

export interface RunningProcess {
  /** Reading either stream throws if it was not left as a pipe. */
  readonly stdin: Writable;
  readonly stdout: Readable;
  /** Rejects if the program fails, unless `check` is false or `kill` ended it. */
  readonly done: Promise<ProcessExit>;
  kill(): void;
}

export interface Processes {
  /** Runs a program to its end, in a dry run too. A program that changes something goes through `effects.run`. */
  readonly run: (program: string, args: readonly string[], options?: RunOptions) => Promise<ProcessResult>;
  /** Starts a program to stream through. */
  readonly start: (program: string, args: readonly string[], options?: StartOptions) => RunningProcess;
}
