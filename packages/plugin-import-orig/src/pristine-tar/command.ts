import { defineCommand } from '@gbp-ts/core';
import { options } from './options.ts';

export const pristineTar = defineCommand({
  summary: 'Store exact tarballs on the pristine-tar branch, and get them back',
  description: `'commit' stores a tarball as a small difference from its version's upstream tag. 'checkout' writes a stored tarball to the given path, whose last part names it. 'list' prints the stored names, and 'verify' checks that a file is the one stored under its name.

Debian's pristine-tar reads what this command stores, and the other way round.`,
  usage: 'commit TARBALL | checkout TARBALL... | list | verify TARBALL...',
  actions: ['commit', 'checkout', 'list', 'verify'],
  examples: [
    {
      description: 'Store the tarball of an imported version',
      command: 'gbp pristine-tar commit ../foo_1.0.orig.tar.gz',
    },
    { description: 'Get it back', command: 'gbp pristine-tar checkout ../foo_1.0.orig.tar.gz' },
  ],
  options,
  run: async (context) => (await import('./run.ts')).run(context),
});
