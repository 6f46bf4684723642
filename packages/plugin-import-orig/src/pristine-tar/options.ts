import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';

export const options = {
  ...shared('upstream-tag', 'component', 'upstream-signatures', 'dry-run'),
  'allow-differences': {
    type: 'boolean',
    description: 'Store a tarball even if some of its files have other content than in the upstream tag',
  },
} as const satisfies OptionDeclarations;

export type PristineContext = Context<OptionValues<typeof options>>;
