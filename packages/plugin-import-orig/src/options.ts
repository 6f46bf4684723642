import { shared, type OptionDeclarations } from '@gbp-ts/core';

/** What `import-orig` and `import-ref` share. */
export const importOptions = {
  'upstream-version': {
    type: 'string',
    short: 'u',
    config: false,
    valueName: 'VERSION',
    description: 'The version of the new upstream release',
  },
  ...shared('debian-branch', 'upstream-branch', 'upstream-tag', 'sign-tags', 'keyid', 'dry-run'),
  'merge-mode': {
    type: 'choice',
    choices: ['auto', 'merge', 'replace'],
    default: 'auto',
    valueName: 'MODE',
    description: "Merge as git does, or replace all but debian/; 'auto' replaces for the format 3.0 (quilt)",
  },
  'import-msg': {
    type: 'string',
    default: 'New upstream version %(version)s',
    valueName: 'FORMAT',
    description: 'The message of the commit that brings the new version',
  },
  postimport: {
    type: 'string',
    default: '',
    valueName: 'COMMAND',
    hook: 'import-orig:postimport',
    description: 'Run this after the import, with GBP_BRANCH, GBP_TAG, GBP_UPSTREAM_VERSION and GBP_DEBIAN_VERSION',
  },
  rollback: {
    type: 'boolean',
    default: true,
    description: 'Undo the import if the merge conflicts or postimport fails',
  },
} as const satisfies OptionDeclarations;

/** What `get-orig-source` and `import-orig` share. */
export const scriptOptions = {
  'script-url': {
    type: 'string',
    default: '',
    valueName: 'URL',
    description: 'Where the script comes from when no argument names it',
  },
  'version-regex': {
    type: 'string',
    default: '',
    valueName: 'REGEX',
    description: "Take the script's version from the first group of this expression",
  },
  'version-command': {
    type: 'string',
    default: '',
    valueName: 'COMMAND',
    executes: true,
    description: "Take the script's version from the output of this shell command, in which $1 is the script",
  },
  'download-timeout': {
    type: 'integer',
    default: 30,
    valueName: 'SECONDS',
    description: 'How long a server may be silent before a download is tried again',
  },
} as const satisfies OptionDeclarations;

/** What `import-orig` and `import-dsc` share. */
export const archiveOptions = {
  'upstream-vcs-tag': {
    type: 'string',
    default: '',
    valueName: 'FORMAT',
    description: "Make the commit that this tag of upstream's names a second parent of the import",
  },
  filter: { type: 'list', valueName: 'PATTERN', description: 'Leave out the files that match, as tar --exclude does' },
} as const satisfies OptionDeclarations;
