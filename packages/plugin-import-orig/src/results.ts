import type { OptionValues } from '@gbp-ts/core';
import type { options as origOptions } from './orig/options.ts';
import type { options as pristineOptions } from './pristine-tar/options.ts';
import type { options as refOptions } from './ref/options.ts';

/** A branch around an import. In a dry run no ref moves, but the new commits and trees can be read by their ids. */
export interface ImportedBranch {
  /** The short name. */
  readonly name: string;
  /** The commit that the import built on, which may be a remote's. Nothing if the branch is new. */
  readonly before: string | undefined;
  /** Its commit now, and that commit's tree. */
  readonly commit: string;
  readonly tree: string;
}

export interface ImportedVersion {
  /** The upstream version, with no epoch or revision added. */
  readonly version: string;
  /** The short name of the upstream tag. */
  readonly tag: string;
  /** The commit that the tag names, and its tree: upstream's sources. */
  readonly commit: string;
  readonly tree: string;
  /** Nothing if the version did not go onto the Debian branch, as with `--no-merge`. */
  readonly debian: ImportedBranch | undefined;
}

export interface ImportedRelease extends ImportedVersion {
  readonly source: string;
  readonly upstream: ImportedBranch;
  /** The main archive first. `name` is its name as an orig, and `path` where it is after a real run. */
  readonly tarballs: readonly {
    readonly name: string;
    readonly path: string;
    readonly component: string | undefined;
  }[];
  /** The new commit of the pristine-tar branch, if the tarballs were stored there. */
  readonly pristineTar: string | undefined;
}

/** What an import without `rollback` throws when it leaves its merge in conflict, or in a dry run would. */
export interface UnfinishedMerge extends Error {
  readonly unmerged: Pick<ImportedVersion, 'version' | 'tag' | 'commit'> & { readonly files: readonly string[] };
}

export interface ImportOrigResult {
  /** Nothing if there is no new version. With `--uscan` the exit code is then 4. */
  readonly imported: ImportedRelease | undefined;
  readonly exitCode: number;
}

export interface ImportRefResult {
  readonly imported: ImportedVersion & { readonly debian: ImportedBranch };
}

export interface PristineTarResult {
  /** The names of the tarballs that were stored, restored, verified or listed. */
  readonly tarballs: readonly string[];
  /** The new commit of the pristine-tar branch, if it moved. */
  readonly commit?: string | undefined;
}

declare module '@gbp-ts/core' {
  interface Commands {
    'import-orig': { options: OptionValues<typeof origOptions>; result: ImportOrigResult };
    'import-ref': { options: OptionValues<typeof refOptions>; result: ImportRefResult };
    'pristine-tar': { options: OptionValues<typeof pristineOptions>; result: PristineTarResult };
  }
}
