import { loadConfig, type Config } from '../config/config.ts';
import { GbpError } from '../errors.ts';
import type { Environment } from '../process/types.ts';
import { locateRepository } from '../repository/locate.ts';
import type { RepositoryLocation } from '../repository/types.ts';

/** Where a command runs. */
export interface Site {
  readonly cwd: string;
  readonly env: Environment;
  /** The repository, or why there is none. */
  readonly location: RepositoryLocation | GbpError;
  readonly config: Config;
}

export function withoutRepository(): GbpError {
  return new GbpError('no-repository-used', 'This command works outside repositories', 'Enter one first.');
}

export async function findSite(cwd: string, env: Environment, usesRepository = true): Promise<Site> {
  const location = usesRepository ? await locateRepository(cwd, env) : withoutRepository();
  return { cwd, env, location, config: loadConfig(cwd, env, location instanceof GbpError ? undefined : location) };
}
