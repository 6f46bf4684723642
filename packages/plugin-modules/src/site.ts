import type { Context } from '@gbp-ts/core';
import { loadReleaseConfig, type ReleaseConfig } from '@gbp-ts/plugin-release/api';
import { Store } from './store/store.ts';

/** What every subcommand works with. */
export interface Site {
  readonly context: Context<unknown>;
  readonly config: ReleaseConfig;
  readonly store: Store;
}

export function openSite(context: Context<{ readonly conf: string | undefined }>): Site {
  const config = loadReleaseConfig(context, context.options.conf);
  const root = config.paths.path('repository');
  if (!root) throw config.paths.missing('repository', 'the folder in which modules are published');
  return { context, config, store: new Store(root) };
}
