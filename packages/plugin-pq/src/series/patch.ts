import { GbpError } from '@gbp-ts/core';
import { toBytes, type Bytes } from '../bytes.ts';
import { applyDiffs, type Applied } from '../diff/apply.ts';
import { parseDiffs } from '../diff/parse.ts';
import { PatchProblem, type FileDiff } from '../diff/types.ts';
import { readHeader, type Header } from '../header/read.ts';
import type { PatchedTree } from '../queue/patched-tree.ts';

/** A patch file. Its header and diffs are parsed on first use. */
export class Patch {
  readonly bytes: Bytes;
  private parsedHeader: Header | undefined;
  private parsedDiffs: readonly FileDiff[] | undefined;

  /** @param path As messages name it. */
  constructor(
    readonly path: string,
    readonly content: Buffer,
    readonly strip = 1,
  ) {
    this.bytes = toBytes(content);
  }

  get header(): Header {
    return (this.parsedHeader ??= readHeader(this.bytes, this.path));
  }

  /** Throws a `PatchProblem` if the patch is malformed. */
  get diffs(): readonly FileDiff[] {
    return (this.parsedDiffs ??= parseDiffs(this.bytes, this.strip));
  }

  /** Changes `tree`, or returns what stops that. */
  async applyTo(tree: PatchedTree): Promise<Applied | PatchProblem> {
    try {
      return await applyDiffs(tree, this.diffs);
    } catch (error) {
      if (error instanceof PatchProblem) return error;
      throw error;
    }
  }

  /** @param remedy For a patch that is well formed. */
  explain({ line, message }: PatchProblem, remedy: string): GbpError {
    if (this.parsedDiffs) return new GbpError('patch-does-not-apply', `${this.path}:${line}: ${message}`, remedy);
    return new GbpError(
      'malformed-patch',
      `${this.path}:${line}: ${message}`,
      "Mend the patch, or make it again with 'diff -u' or 'git diff'. It cannot be compressed or in UTF-16.",
    );
  }
}
