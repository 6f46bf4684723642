import { defineCommand } from '@gbp-ts/core';
import { options } from './options.ts';

export const importRef = defineCommand({
  summary: "Import a new upstream version from upstream's git history",
  description:
    'Brings a tag, branch or commit onto the Debian branch, and gives it an upstream tag if the version has none.',
  examples: [
    {
      description: 'Take the release that upstream tagged v1.1',
      command: "gbp import-ref --upstream-tag='v%(version)s' -u 1.1",
    },
    {
      description: 'Take the tip of the upstream branch as a snapshot',
      command: 'gbp import-ref --upstream-tree=BRANCH -u 1.1+git20240102',
    },
  ],
  options,
  run: async (context) => (await import('./run.ts')).run(context),
});
