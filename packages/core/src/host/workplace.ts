import { join } from 'node:path';
import { GitLitter } from '../effects/git-litter.ts';
import { createEffects } from '../effects/real.ts';
import { Scratch } from '../effects/scratch.ts';
import { Transactions } from '../effects/transactions.ts';
import type { Effects } from '../effects/types.ts';
import { GbpError } from '../errors.ts';
import { createProcesses, type ProcessSettings } from '../process/processes.ts';
import type { Environment, Processes } from '../process/types.ts';
import { locateRepository } from '../repository/locate.ts';
import { openRepository } from '../repository/open.ts';
import type { Repository, RepositoryLocation } from '../repository/types.ts';

interface WorkplaceSettings extends ProcessSettings {
  readonly title: string;
  /** The repository, or why there is none. */
  readonly location: RepositoryLocation | GbpError;
  readonly dryRun: boolean;
  readonly readOnly: boolean;
}

/** The means to read and change things from one directory. */
interface Workplace extends Processes {
  readonly env: Environment;
  readonly effects: Effects;
  readonly repository: () => Repository;
  readonly dispose: () => void;
}

/** Outside a repository, each directory has a journal of its own under the user's state directory. */
function stateDirectoryOf({ location, cwd, env }: WorkplaceSettings): string {
  if (!(location instanceof GbpError)) return join(location.commonDir, 'gbp');
  const base = env.XDG_STATE_HOME?.startsWith('/') ? env.XDG_STATE_HOME : join(env.HOME ?? cwd, '.local', 'state');
  return join(base, 'gbp-ts', 'directories', encodeURIComponent(cwd).slice(-200));
}

export async function openWorkplace(settings: WorkplaceSettings): Promise<Workplace> {
  const { location, log, dryRun } = settings;
  const env = { ...settings.env };
  const stateDirectory = stateDirectoryOf(settings);
  const writes = !dryRun && !settings.readOnly;
  const keepsList = writes && !(location instanceof GbpError);
  const scratch = new Scratch(
    env.TMPDIR?.startsWith('/') ? env.TMPDIR : '/tmp',
    keepsList ? stateDirectory : undefined,
  );
  const gitLitter = keepsList ? new GitLitter(location, stateDirectory) : undefined;
  const watch = gitLitter?.watch;
  const access = { env, log, temporaryDirectory: (): string => scratch.directory() };
  const opened =
    location instanceof GbpError
      ? location
      : await openRepository(location, { ...access, watch, quarantine: dryRun ? scratch.directory() : undefined });
  const repository = (): Repository => {
    if (opened instanceof GbpError) throw opened;
    return opened;
  };
  // A journal may hold steps from another worktree of the repository.
  const open = async (root: string): Promise<Repository> => {
    if (root === repository().root) return repository();
    const other = await locateRepository(root, env);
    if (other instanceof GbpError) throw other;
    return openRepository(other, access);
  };

  const processes = createProcesses({ ...settings, env, watch });
  const transactions = new Transactions({ ...settings, env, stateDirectory, open });
  const effectSettings = { ...settings, run: processes.run, scratch, transactions, repository };
  const effects = dryRun
    ? (await import('../effects/dry-run.ts')).createDryRunEffects(effectSettings, !settings.reserveStdout)
    : createEffects(effectSettings);
  if (writes) {
    scratch.sweep(settings.cwd);
    await gitLitter?.recover();
    await transactions.recover();
  }
  return { ...processes, env, effects, repository, dispose: () => scratch.dispose() };
}
