import type { Context } from '@gbp-ts/core';
import { withoutRepository, type Site } from '@gbp-ts/core/host';

export type { Site };

export function siteOf(context: Context<unknown>): Site {
  const { cwd, env, config } = context;
  return { cwd, env, config, location: context.inRepository ? context.repository : withoutRepository() };
}
