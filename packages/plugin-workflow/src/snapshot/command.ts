import { defineCommand } from '@gbp-ts/core';
import { snapshotOptions } from './options.ts';

export const snapshot = defineCommand({
  summary: 'Build any commit into packages, under a version of its own',
  description:
    'Builds the checked-out commit in a temporary directory, and leaves the repository as it was. It needs no ' +
    "history, tags, branches or identity, so it suits a CI job's checkout.\n\nThe packages are unsigned and binary " +
    'unless you ask for others. Every argument that is not listed here goes to the builder.',
  usage: '[BUILDER-ARGUMENT...]',
  passesFlagsOn: true,
  readOnly: true,
  options: snapshotOptions,
  examples: [
    { description: 'Build in a CI job', command: 'gbp snapshot --install-deps --output-dir=packages' },
    { description: 'Try uncommitted work', command: 'gbp snapshot --export=WC' },
    { description: 'Make a source package', command: 'gbp snapshot -S' },
    { description: 'Build for two distributions', command: 'gbp snapshot --sbuild --dist=bookworm --dist=trixie' },
  ],
  run: async (context) => (await import('./run.ts')).run(context),
});
