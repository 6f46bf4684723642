import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { GbpError, isSafeMode, type Context } from '@gbp-ts/core';
import { loadReleaseConfig, type ReleaseConfig, type Settings } from '@gbp-ts/plugin-release/api';
import { noSettings, readIvySettings, type IvySettings } from './chain/settings.ts';
import { candidatesOf } from './checkouts.ts';
import { GitQueries } from './git-queries.ts';
import { Store, type Elsewhere } from './store/store.ts';

/** What every subcommand works with. */
export interface Site {
  readonly context: Context<unknown>;
  readonly config: ReleaseConfig;
  readonly store: Store;
  readonly git: GitQueries;
  /** By name, the settings of all that may be modules. */
  readonly modules: () => ReadonlyMap<string, Settings>;
}

/** A file that nobody named may serve another purpose, so it stops nothing. */
function ivySettingsOf(context: Context<unknown>, { paths, file }: ReleaseConfig): IvySettings {
  const named = paths.command('ivysettings') && paths.path('ivysettings');
  if (named) return readIvySettings(context, named);
  const beside = file && join(dirname(file), 'ivysettings.xml');
  try {
    return beside && existsSync(beside) && !isSafeMode(context.env) ? readIvySettings(context, beside) : noSettings;
  } catch (error) {
    if (!(error instanceof GbpError)) throw error;
    context.log.warn(`${error.message}; these settings are not used`);
    return noSettings;
  }
}

export function openSite(context: Context<{ readonly conf: string | undefined }>): Site {
  const config = loadReleaseConfig(context, context.options.conf);
  const root = config.paths.path('repository');
  if (!root) throw config.paths.missing('repository', 'the folder in which modules are published');
  const settings = ivySettingsOf(context, config);
  let chain: Promise<Elsewhere> | undefined;
  const elsewhere = (): Promise<Elsewhere> =>
    (chain ??= import('./chain/chain.ts').then(({ RepositoryChain }) => new RepositoryChain(context, settings)));
  let candidates: ReadonlyMap<string, Settings> | undefined;
  const modules = (): ReadonlyMap<string, Settings> => (candidates ??= candidatesOf(config));
  return { context, config, store: new Store(root, settings, elsewhere), git: new GitQueries(context), modules };
}
