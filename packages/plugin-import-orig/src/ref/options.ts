import { type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { importOptions } from '../options.ts';

export const options = {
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
