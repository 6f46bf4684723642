import { shared, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

export const origOptions = {
  ...shared('upstream-tag', 'upstream-branch', 'debian-branch', 'component', 'upstream-signatures'),
  'upstream-tree': {
    type: 'string',
    default: 'TAG',
    valueName: 'TREE',
    complete: 'revision',
    description: 'Make the orig from TAG, BRANCH, SLOPPY (the Debian branch less debian/) or any tree',
  },
  'pristine-tar': {
    type: 'boolean',
    description: 'Insist on the orig in the pristine-tar branch; set neither way, it is used if it is there',
  },
  'pristine-tar-commit': { type: 'boolean', description: 'Store the orig in the pristine-tar branch if it is new' },
  'force-create': { type: 'boolean', description: 'Make the orig again even if there is one' },
  'tarball-dir': {
    type: 'path',
    default: '',
    valueName: 'DIRECTORY',
    complete: 'directory',
    // export-orig writes there, so a stranger's gbp.conf must not choose it.
    executes: true,
    description: 'Where orig tarballs are kept; the name may hold %(version)s',
  },
  compression: {
    type: 'string',
    default: 'auto',
    valueName: 'TYPE',
    description:
      "The orig's compression: gzip, bzip2, lzma or xz; auto follows pristine-tar and existing files, and else is gzip",
  },
  'compression-level': { type: 'integer', valueName: 'LEVEL', description: 'How hard to compress a new orig, up to 9' },
  submodules: { type: 'boolean', description: 'Include the files of submodules' },
} as const satisfies OptionDeclarations;

export type OrigOptions = OptionValues<typeof origOptions>;

export const exportOrigOptions = {
  ...origOptions,
  export: {
    type: 'string',
    config: false,
    valueName: 'TREE',
    complete: 'revision',
    description: "Take the version from this tree's changelog instead of the work tree's",
  },
  'output-dir': {
    type: 'path',
    config: false,
    valueName: 'DIRECTORY',
    complete: 'directory',
    description: 'Put the tarballs here; one that exists already is linked',
  },
} as const satisfies OptionDeclarations;

export type ExportOrigOptions = OptionValues<typeof exportOrigOptions>;
