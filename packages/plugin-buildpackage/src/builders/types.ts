import type { Environment } from '@gbp-ts/core';

export type BuilderKind = 'plain' | 'pbuilder' | 'cowbuilder' | 'qemubuilder' | 'sbuild';

export interface BuilderSettings {
  readonly kind: BuilderKind;
  /** The shell command of a `plain` builder. Unless given: `debuild -i -I`, or dpkg-buildpackage without debuild. */
  readonly command?: string | undefined;
  /** The pbuilder family hands them to dpkg-buildpackage. For sbuild, those of debuild are translated. */
  readonly args?: readonly string[] | undefined;
  /** Picks the chroot. Unless given: `sid` for the pbuilder family, and the changelog's for sbuild. */
  readonly dist?: string | undefined;
  /** Lets `checkBuilder` look for sbuild's chroot when `dist` is not given. */
  readonly changelogDistribution?: string | undefined;
  readonly arch?: string | undefined;
  /** Options for a builder of the pbuilder family, as shell text. */
  readonly pbuilderOptions?: string | undefined;
  /** With `false`, `.pbuilderrc` picks the chroot and the place of the results. */
  readonly autoconf?: boolean | undefined;
  /** The builder's output is appended to this file instead of being shown. */
  readonly logFile?: string | undefined;
  /** Further variables for the builder. */
  readonly env?: Environment | undefined;
}

/** All paths are absolute. */
export interface BuildResult {
  /** Nothing if the builder wrote none, as in a dry run. */
  readonly changesFile: string | undefined;
  /** What the `.changes` files list, those files themselves, and the build's log and `.dsc`. Sorted. */
  readonly files: readonly string[];
}

/** How one kind of builder is run on one tree. */
export interface Invocation {
  readonly shellCommand: string;
  readonly env?: Environment;
  /** Where the results may go besides `..`, relative to the tree. */
  readonly resultDirectory?: string;
  /** Told to the user before the build. */
  readonly note?: string;
}
