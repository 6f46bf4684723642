import { defineCommand } from '@gbp-ts/core';
import { options } from './options.ts';

export const update = defineCommand({
  summary: 'Move to a new upstream version: import it, carry the patches over, and write the changelog',
  usage: '[FILE | URL]',
  description: [
    "The release is the argument, else the script at 'script-url', else what debian/watch finds, else upstream's " +
      'newest git tag. It is imported with the settings of import-orig. The exit code is 4 when there is nothing new.',
    'A patch that still applies stays as it is, one that moved is refreshed, and one that upstream took is dropped. ' +
      'At a conflict the update stops with markers in the work tree, and waits for --continue, --skip or --abort.',
  ].join('\n\n'),
  options,
  examples: [
    { description: 'Update to the newest release', command: 'gbp update' },
    { description: "See each patch's fate first", command: 'gbp update --dry-run ../foo-1.1.tar.gz' },
    { description: "Go on after resolving a conflict and 'git add'", command: 'gbp update --continue' },
  ],
  run: async (context) => (await import('./run.ts')).run(context),
});
