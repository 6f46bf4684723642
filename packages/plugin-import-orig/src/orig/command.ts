import { defineCommand } from '@gbp-ts/core';
import { options } from './options.ts';

export const importOrig = defineCommand({
  summary: 'Import a new upstream release',
  description: `Commits a tarball, zip file, directory or download on the upstream branch, tags it, and brings it onto the Debian branch. All of that happens or none of it, and a run that was killed is finished by running it again.

A signature beside the tarball is verified against debian/upstream/signing-key.asc. The exit code is 4 when --uscan finds nothing new.`,
  usage: '[FILE | DIRECTORY | URL]',
  examples: [
    {
      description: 'Import a tarball, and keep its exact bytes',
      command: 'gbp import-orig --pristine-tar ../foo-1.1.tar.gz',
    },
    { description: 'Fetch and import the newest release', command: 'gbp import-orig --uscan' },
    {
      description: 'See what a release would change',
      command: 'gbp import-orig --dry-run https://example.org/foo-1.1.tar.xz',
    },
    {
      description: 'Start a package for a script',
      command: 'gbp import-orig --script --init https://example.org/tidy-logs',
    },
  ],
  options,
  run: async (context) => (await import('./run.ts')).run(context),
});
