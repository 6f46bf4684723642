import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { archiveOptions, importOptions, scriptOptions } from '../options.ts';

export const options = {
  ...importOptions,
  ...shared('pristine-tar', 'component'),
  'upstream-signatures': {
    type: 'tristate',
    description: "Verify and store upstream's signature: 'on' demands a good one, 'auto' takes one that is there",
  },
  ...archiveOptions,
  merge: { type: 'boolean', default: true, description: 'Bring the new version onto the Debian branch' },
  'filter-pristine-tar': {
    type: 'boolean',
    description: 'Give pristine-tar a tarball repacked after the filters and postunpack',
  },
  'files-excluded': {
    type: 'boolean',
    description: 'Leave out what Files-Excluded in debian/copyright names, and repack the tarball',
  },
  'repack-suffix': {
    type: 'string',
    valueName: 'SUFFIX',
    description: "With --files-excluded, add this to a version that comes from the archive's name, as in 1.1+dfsg",
  },
  'symlink-orig': {
    type: 'boolean',
    default: true,
    description: 'Link to the tarball from the parent directory, under the name that dpkg-source expects',
  },
  postunpack: {
    type: 'string',
    default: '',
    valueName: 'COMMAND',
    hook: 'import-orig:postunpack',
    description: 'Run this on the unpacked sources, with GBP_TMP_DIR, GBP_SOURCES_DIR and GBP_GIT_DIR',
  },
  interactive: { type: 'boolean', default: true, description: "On a terminal, ask for the package's name and version" },
  uscan: { type: 'boolean', config: false, description: 'Let uscan fetch the release that debian/watch finds' },
  download: { type: 'boolean', config: false, description: 'Obsolete: a URL is always downloaded' },
  script: {
    type: 'boolean',
    config: false,
    description: 'Upstream is one script, to be wrapped in a tarball as get-orig-source does',
  },
  init: { type: 'boolean', config: false, description: 'With --script, also write a first debian/ directory' },
  ...scriptOptions,
} as const satisfies OptionDeclarations;

export type OrigContext = Context<OptionValues<typeof options>>;
