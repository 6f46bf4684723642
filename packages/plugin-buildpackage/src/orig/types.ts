import type { Context } from '@gbp-ts/core';
import type { StoredTarball } from '@gbp-ts/core/pristine-tar';
import type { Orig } from '@gbp-ts/core/tarball';
import type { OrigOptions } from '../options/orig.ts';

export type OrigContext = Context<OrigOptions>;

/** Both are absolute. */
export interface OrigPlaces {
  /** Where the builder looks. */
  readonly output: string;
  /** Where the user keeps tarballs, if anywhere. */
  readonly kept: string | undefined;
  /** No build will look at the output, so the repository keeps no note of it. */
  readonly isAside?: boolean;
}

/** The sources that an orig is made from. */
export interface UpstreamTree {
  readonly label: string;
  /** A commit or a tree. */
  readonly id: string;
  /** Directories at its top that are not upstream's. */
  readonly omitted: readonly string[];
}

export type OrigSource =
  | { readonly kind: 'file'; readonly path: string; readonly matchesStored: boolean }
  | { readonly kind: 'pristine-tar' }
  | { readonly kind: 'tree' };

/** How one tarball gets to where the builder looks. */
export interface OrigStep extends Orig {
  readonly path: string;
  readonly from: OrigSource;
  readonly isAside: boolean;
  /** The tarball of this name in the pristine-tar branch. */
  readonly stored: StoredTarball | undefined;
  readonly warnings: readonly string[];
}

export interface OrigPlan {
  readonly steps: readonly OrigStep[];
  /** Only if a tarball is made from it, or stored against it. */
  readonly upstream: UpstreamTree | undefined;
}
