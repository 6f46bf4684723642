import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

const action = { type: 'boolean', config: false } as const;

export const options = {
  'upstream-version': {
    type: 'string',
    short: 'u',
    config: false,
    valueName: 'VERSION',
    description: 'The upstream version to update to',
  },
  continue: { ...action, description: 'Go on after a conflict is resolved, or after an interruption' },
  skip: { ...action, description: 'Drop the patch in conflict, and go on' },
  abort: { ...action, description: 'Take the unfinished update back' },
  quit: { ...action, description: 'Forget the unfinished update, and leave everything as it is' },
  interactive: { ...action, description: 'On a terminal, ask to confirm the version' },
  build: { type: 'boolean', description: 'Run gbp buildpackage afterwards' },
  postupdate: {
    type: 'string',
    default: '',
    valueName: 'COMMAND',
    hook: 'update:postupdate',
    description: 'Run this once the changelog is committed, with GBP_DEBIAN_VERSION and GBP_OLD_DEBIAN_VERSION',
  },
  ...shared('debian-branch', 'upstream-branch', 'upstream-tag', 'pristine-tar', 'dry-run', 'json'),
} as const satisfies OptionDeclarations;

export type UpdateOptions = OptionValues<typeof options>;
export type UpdateContext = Context<UpdateOptions>;
