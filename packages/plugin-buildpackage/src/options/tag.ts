import { shared, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

export const tagOptions = {
  ...shared('debian-branch', 'ignore-branch', 'ignore-new', 'debian-tag', 'debian-tag-msg', 'sign-tags', 'keyid'),
  retag: { type: 'boolean', config: false, description: 'Replace the tag if it exists' },
  posttag: {
    type: 'string',
    default: '',
    valueName: 'COMMAND',
    hook: 'buildpackage:posttag',
    description: 'Run after tagging, with GBP_TAG, GBP_BRANCH and GBP_SHA1',
  },
} as const satisfies OptionDeclarations;

export type TagOptions = OptionValues<typeof tagOptions>;
