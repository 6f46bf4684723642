import type { Bytes } from '../bytes.ts';

export interface HunkLine {
  readonly kind: ' ' | '-' | '+';
  /** With its line end, unless the file ends without one. */
  readonly text: Bytes;
}

export interface Hunk {
  /** Where it stands in the patch. */
  readonly line: number;
  /** The number of file lines that it expects before it. */
  readonly position: number;
  readonly lines: readonly HunkLine[];
}

export interface BinaryHunk {
  readonly method: 'literal' | 'delta';
  readonly size: number;
  readonly lines: readonly Bytes[];
}

/** What a patch does to one file. Paths are relative to the root, and missing for `/dev/null`. */
export interface FileDiff {
  line: number;
  /** The first line after it. */
  end?: number;
  oldPath?: Bytes | undefined;
  newPath?: Bytes | undefined;
  move?: 'rename' | 'copy';
  mode?: string;
  /** From git's `index` line. */
  oldId?: string;
  /** The patch itself was saved with CRLF line ends. */
  crlf?: boolean;
  hunks: Hunk[];
  /** `omitted` where the patch only says that binary files differ. */
  binary?: BinaryHunk | 'omitted';
}

/** Why a patch is malformed or does not apply. Whoever knows the patch's name turns it into a message. */
export class PatchProblem extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}
