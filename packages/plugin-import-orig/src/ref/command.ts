import { defineCommand, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { importOptions } from '../options.ts';

const options = {
  ...importOptions,
  'upstream-tree': {
    type: 'string',
    default: 'VERSION',
    valueName: 'REVISION',
    complete: 'revision',
    description: "What to import: VERSION for the version's upstream tag, BRANCH for the upstream branch, or a commit",
  },
  'import-msg': {
    ...importOptions['import-msg'],
    description: 'The message of the merge, when given here or in the section [import-ref]',
  },
} as const satisfies OptionDeclarations;

export type RefContext = Context<OptionValues<typeof options>>;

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
