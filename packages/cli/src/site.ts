import { GbpError, type Config, type Context, type Environment, type RepositoryLocation } from '@gbp-ts/core';
import { loadConfig, locateRepository } from '@gbp-ts/core/host';

/** Where a run takes place. */
export interface Site {
  readonly cwd: string;
  readonly env: Environment;
  /** The repository, or why there is none. */
  readonly location: RepositoryLocation | GbpError;
  readonly config: Config;
}

function withoutRepository(): GbpError {
  return new GbpError('no-repository-used', 'This command works outside repositories', 'Enter one first.');
}

export function siteOf(context: Context<unknown>): Site {
  const { cwd, env, config } = context;
  return { cwd, env, config, location: context.inRepository ? context.repository : withoutRepository() };
}

export async function findSite(usesRepository = true): Promise<Site> {
  const [cwd, env] = [process.cwd(), process.env];
  const location = usesRepository ? await locateRepository(cwd, env) : withoutRepository();
  return { cwd, env, location, config: loadConfig(cwd, env, location instanceof GbpError ? undefined : location) };
}
