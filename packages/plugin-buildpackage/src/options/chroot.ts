import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { chrootBuilderOptions } from './build.ts';

/** Each also has the flag that it has with buildpackage. */
const builders = Object.fromEntries(
  Object.entries(chrootBuilderOptions).map(([name, option]) => [name, { ...option, aliases: [`git-${name}`] }]),
) as unknown as typeof chrootBuilderOptions;

export const chrootActions = ['create', 'update', 'login'] as const;

export const chrootCommandOptions = {
  ...builders,
  mirror: { type: 'string', config: false, valueName: 'URL', description: 'The archive to create the chroot from' },
  ...shared('dry-run'),
} as const satisfies OptionDeclarations;

export type ChrootContext = Context<OptionValues<typeof chrootCommandOptions>>;
