import type { Logger } from '../log/logger.ts';
import { commandLine } from '../process/failure.ts';
import { collect, startProcess, type Spawned, type Watcher } from '../process/start.ts';
import type { Environment, ProcessResult, StartOptions } from '../process/types.ts';
import type { Git, RepositoryLocation } from './types.ts';

/** Settings of the user's that would change what we read or write, at git's defaults. */
const neutralSettings = [
  'color.ui=false',
  'color.diff=false',
  'core.quotePath=false',
  'diff.noprefix=false',
  'diff.mnemonicPrefix=false',
  'diff.relative=false',
  'i18n.commitEncoding=UTF-8',
  'i18n.logOutputEncoding=UTF-8',
  'log.follow=false',
  'log.showSignature=false',
  'tag.gpgSign=false',
  'tag.forceSignAnnotated=false',
];
const exactBytes = ['core.autocrlf=false', 'core.eol=lf', 'core.safecrlf=false'];
/** These read files that the user's own git checked out, so they must convert line ends as it does. */
const readsWorkTree = new Set(['status', 'commit', 'add', 'update-index']);

export interface GitRunner extends Git {
  startGit(args: readonly string[], options?: StartOptions): Spawned;
}

export interface GitSettings {
  readonly env: Environment;
  readonly log: Logger;
  /** Where new objects go in place of the repository, for a dry run. */
  readonly quarantine?: string | undefined;
  readonly watch?: Watcher | undefined;
}

export function createGit(location: RepositoryLocation, { env, log, quarantine, watch }: GitSettings): GitRunner {
  const ownEnv = {
    LC_ALL: 'C',
    GIT_OPTIONAL_LOCKS: '0',
    // Inherited values may be relative to the directory that we left.
    ...(env.GIT_DIR && { GIT_DIR: location.gitDir, GIT_WORK_TREE: location.bare ? undefined : location.root }),
    ...(quarantine && {
      GIT_OBJECT_DIRECTORY: quarantine,
      GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(`${location.commonDir}/objects`),
    }),
  };

  function startGit(args: readonly string[], options: StartOptions = {}): Spawned {
    const title = commandLine('git', args);
    log.debug(title);
    const settings = readsWorkTree.has(args[0] ?? '') ? neutralSettings : [...neutralSettings, ...exactBytes];
    return startProcess('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
      ...options,
      title,
      watch,
      cwd: options.cwd ?? location.root,
      env: { ...env, ...ownEnv, ...options.env },
    });
  }

  return {
    startGit,
    git(args, options = {}): Promise<ProcessResult> {
      const stdin = options.input === undefined ? 'ignore' : undefined;
      return collect(startGit(args, { ...options, stdin }), options.input);
    },
  };
}
