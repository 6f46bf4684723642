import { shared, type Context, type OptionDeclarations, type OptionValues } from '@gbp-ts/core';
import { importOptions, scriptOptions } from '../options.ts';

export const options = {
  'upstream-version': importOptions['upstream-version'],
  ...scriptOptions,
  ...shared('dry-run'),
} as const satisfies OptionDeclarations;

export type ScriptContext = Context<OptionValues<typeof options>>;
