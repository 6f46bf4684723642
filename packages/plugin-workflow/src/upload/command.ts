import { defineCommand } from '@gbp-ts/core';
import { uploadOptions } from './options.ts';

export const upload = defineCommand({
  summary: 'Check the released version against git, and send it to an archive',
  description:
    'Builds the source package from the commit, and proves that it holds what git holds. Then it shows its plan, ' +
    "asks, signs with debsign, hands over to dput, tags and pushes. TARGET is one of dput's hosts; there is no " +
    "default. Arguments after '--' go to dpkg-buildpackage.\n\nWith --tag2upload it pushes the signed tag from which " +
    "Debian's service makes the upload.\n\nAfter a failure or a kill, run it again. It does not send a version twice " +
    'unless you pass --again.',
  usage: '[TARGET] [-- BUILDER-ARGUMENT...]',
  options: uploadOptions,
  examples: [
    { description: 'Make every check, and send nothing', command: 'gbp upload --dry-run mentors' },
    { description: 'Upload, with the orig even if the version is not new', command: 'gbp upload mentors -- -sa' },
    { description: 'Upload what you built', command: 'gbp upload --changes ../foo_1.0-1_amd64.changes mentors' },
    { description: 'Upload to Debian by a signed tag', command: 'gbp upload --tag2upload' },
  ],
  run: async (context) => (await import('./run.ts')).run(context),
});
