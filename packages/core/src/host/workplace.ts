import { join } from 'node:path';
import { GitLitter } from '../effects/git-litter.ts';
import { createEffects } from '../effects/real.ts';
import { Scratch } from '../effects/scratch.ts';
import { heldLocksVariable, Transactions } from '../effects/transactions.ts';
import type { Effects } from '../effects/types.ts';
import { GbpError } from '../errors.ts';
import { Recorder } from '../operations/recorder.ts';
import { isSafeMode } from '../options/resolve.ts';
import { createProcesses, type ProcessSettings } from '../process/processes.ts';
import type { Environment, Processes } from '../process/types.ts';
import { locateRepository } from '../repository/locate.ts';
import { openRepository } from '../repository/open.ts';
import { followSharing } from '../repository/sharing.ts';
import type { Repository, RepositoryLocation } from '../repository/types.ts';

interface WorkplaceSettings extends ProcessSettings {
  readonly title: string;
  /** The same with its options and arguments. */
  readonly commandLine?: string;
  /** The repository, or why there is none. */
  readonly location: RepositoryLocation | GbpError;
  readonly dryRun: boolean;
  readonly readOnly: boolean;
  /** Its git objects are dropped, as a dry run's are. */
  readonly aside?: boolean;
}

/** What a command shares with those that it runs, so that their changes are one. */
interface Ground {
  readonly settings: WorkplaceSettings;
  readonly env: Environment;
  readonly scratch: Scratch;
  readonly transactions: Transactions;
  readonly recorder: Recorder;
  readonly gitLitter: GitLitter | undefined;
  /** Where a dry run's git objects go. */
  readonly quarantine: string | undefined;
}

/** The means to read and change things from one directory. */
export interface Workplace extends Processes {
  readonly ground: Ground;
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

const writes = ({ dryRun, readOnly }: WorkplaceSettings): boolean => !dryRun && !readOnly;

function canShare(caller: WorkplaceSettings, callee: WorkplaceSettings): boolean {
  const samePlace = stateDirectoryOf(caller) === stateDirectoryOf(callee);
  return samePlace && !callee.aside && caller.dryRun === callee.dryRun && (writes(caller) || !writes(callee));
}

function createGround(
  settings: WorkplaceSettings,
  open: (root: string) => Promise<Repository>,
  repository: () => Repository,
  caller: Ground | undefined,
): Ground {
  const { location } = settings;
  const env = { ...settings.env };
  const stateDirectory = stateDirectoryOf(settings);
  const keepsList = writes(settings) && !(location instanceof GbpError);
  // The next run of the caller may not call this command again, so the caller's list has its temporary files.
  const listed = keepsList ? stateDirectory : writes(settings) ? undefined : caller?.scratch.stateDirectory;
  const scratch = new Scratch(env.TMPDIR?.startsWith('/') ? env.TMPDIR : '/tmp', listed);
  const root = location instanceof GbpError ? undefined : location.root;
  const recorder = new Recorder({ ...settings, command: settings.commandLine, stateDirectory, root, repository });
  return {
    settings,
    recorder,
    env,
    scratch,
    transactions: new Transactions({ ...settings, env, stateDirectory, recorder, open }),
    gitLitter: keepsList ? new GitLitter(location, stateDirectory) : undefined,
    quarantine:
      (settings.dryRun || settings.aside) && !(location instanceof GbpError) ? scratch.directory() : undefined,
  };
}

/** A called command has its own variables, but its hooks must learn of the transactions that come and go. */
function calleeEnvironment(own: Environment, ground: Ground): Environment {
  const get = (): string | undefined => ground.env[heldLocksVariable];
  return Object.defineProperty({ ...own }, heldLocksVariable, { enumerable: true, get });
}

/** @param caller The workplace of the command that runs this one. */
export async function openWorkplace(settings: WorkplaceSettings, caller?: Workplace): Promise<Workplace> {
  const { location, log, dryRun } = settings;
  const shared = caller && canShare(caller.ground.settings, settings) ? caller.ground : undefined;
  const ground = shared ?? createGround(settings, open, repository, caller?.ground);
  const { scratch, transactions, recorder, gitLitter, quarantine } = ground;
  const env = shared ? calleeEnvironment(settings.env, shared) : ground.env;
  const watch = gitLitter?.watch;
  const access = { env, log, temporaryDirectory: (): string => scratch.directory() };
  const opened =
    location instanceof GbpError ? location : await openRepository(location, { ...access, watch, quarantine });
  function repository(): Repository {
    if (opened instanceof GbpError) throw opened;
    return opened;
  }
  // A journal may hold steps from another worktree of the repository.
  async function open(root: string): Promise<Repository> {
    if (root === repository().root) return repository();
    const other = await locateRepository(root, env);
    if (other instanceof GbpError) throw other;
    return openRepository(other, access);
  }

  const processes = createProcesses({ ...settings, env, watch });
  const { run } = processes;
  const effectSettings = { ...settings, run, scratch, transactions, recorder, repository, isSafeMode: isSafeMode(env) };
  const effects = dryRun
    ? (await import('../effects/dry-run.ts')).createDryRunEffects(effectSettings, !settings.reserveStdout)
    : createEffects(effectSettings);
  if (dryRun && !shared) transactions.warnIfAbandoned();
  if (writes(settings) && !shared) {
    if (recorder.root) await followSharing(repository(), stateDirectoryOf(settings), env);
    scratch.sweep(settings.cwd);
    await gitLitter?.recover(log);
    await transactions.recover();
    if (recorder.knowsOfInterruption && !transactions.active)
      await (
        await import('../operations/resume.ts')
      ).startAgain({ repository: repository(), effects, log, run }, recorder);
  }
  const dispose = (): void => {
    if (shared) return;
    recorder.close();
    scratch.dispose();
  };
  return { ...processes, ground, env, effects, repository, dispose };
}
