import { defineCommand, type Plugin } from '@gbp-ts/core';
import { options } from './options.ts';

export type * from './result.ts';

const pq = defineCommand({
  summary: 'Work on the patches in debian/patches as commits on a branch',
  usage: 'ACTION [PATCH]',
  actions: ['import', 'export', 'rebase', 'switch', 'drop', 'apply'],
  description: [
    'The queue of branch NAME is the branch patch-queue/NAME, with one commit for each patch.',
    'import makes the queue from debian/patches/series and switches to it. export switches back and writes the ' +
      'patches that changed. rebase moves the queue to the tip of its branch. switch goes from the one to the other. ' +
      'drop deletes the queue. apply adds the file PATCH to it.',
    "Lines in a commit message steer export: 'Gbp-Pq: Name NAME', 'Gbp-Pq: Topic DIRECTORY' and 'Gbp-Pq: Ignore'.",
  ].join('\n\n'),
  options,
  examples: [
    { description: 'Turn the patches into commits', command: 'gbp pq import' },
    { description: 'Write them back, commit them and delete the queue', command: 'gbp pq export --commit --drop' },
    { description: 'Import patches that a new upstream version broke', command: 'gbp pq import --time-machine=10' },
  ],
  run: async (context) => (await import('./run.ts')).run(context),
});

export const plugin: Plugin = { name: 'pq', apiVersion: 1, commands: { pq } };
