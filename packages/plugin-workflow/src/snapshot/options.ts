import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { origOptions } from '../sources/options.ts';

/** Under `[DEFAULT]`, these describe the maintainer's own machine, and would fail in a job. */
const ownSectionOnly = true;

export const snapshotOptions = {
  'output-dir': {
    type: 'path',
    valueName: 'DIRECTORY',
    complete: 'directory',
    description: 'Where the results go; unless given, beside the repository',
  },
  'package-dir': {
    type: 'path',
    valueName: 'DIRECTORY',
    complete: 'directory',
    description: "The directory that holds the package's debian/, in a larger repository",
  },
  export: {
    type: 'string',
    default: 'HEAD',
    config: false,
    valueName: 'COMMIT',
    complete: 'revision',
    description: 'What to build: a commit, INDEX, or WC for the working copy',
  },
  dist: {
    type: 'list',
    ownSectionOnly,
    valueName: 'DIST',
    description: 'The distribution, which also ends the version; NAME=SUFFIX for one that distro-info lacks',
  },
  ...origOptions,
  'install-deps': { type: 'boolean', description: 'Install missing build dependencies with apt-get' },
  builder: {
    type: 'string',
    default: 'dpkg-buildpackage',
    ownSectionOnly,
    valueName: 'COMMAND',
    executes: true,
    description: 'The shell command that builds the package',
  },
  sbuild: { type: 'boolean', ownSectionOnly, executes: true, description: 'Build in a chroot with sbuild' },
  pbuilder: {
    type: 'boolean',
    ownSectionOnly,
    executes: true,
    description: 'Build in a chroot with cowbuilder, or with pbuilder if BUILDER=pbuilder',
  },
  hooks: { type: 'boolean', default: true, description: "Run buildpackage's export and build hooks" },
  ...shared('json', 'dry-run'),
} as const satisfies OptionDeclarations;

export type SnapshotOptions = OptionValues<typeof snapshotOptions>;
export type SnapshotContext = Context<SnapshotOptions>;

export interface SnapshotBuild {
  readonly version: string;
  readonly distribution: string;
  /** Nothing if the builder wrote none. */
  readonly changesFile: string | undefined;
  /** Absolute and sorted. A dry run has none. */
  readonly files: readonly string[];
}

export interface SnapshotResult {
  readonly source: string;
  readonly commit: string;
  /** One for each distribution. */
  readonly builds: readonly SnapshotBuild[];
}

declare module '@gbp-ts/core' {
  interface Commands {
    snapshot: { options: SnapshotOptions; result: SnapshotResult };
  }
}
