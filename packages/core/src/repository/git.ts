import { join, resolve } from 'node:path';
import type { Logger } from '../log/logger.ts';
import { commandLine } from '../process/failure.ts';
import { collect, startProcess, type Spawned, type Watcher } from '../process/start.ts';
import type { Environment, ProcessResult, StartOptions } from '../process/types.ts';
import type { Git, GitOptions, RepositoryLocation } from './types.ts';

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
const readsWorkTree = new Set(['status', 'add', 'update-index']);

/** These read each file of a tree. With spare heap, glibc reuses memory instead of mapping it anew: see mallopt(3). */
const readsWholeTrees = new Set(['archive', 'read-tree']);
const spareHeap = { MALLOC_TOP_PAD_: String(8 << 20) };

/** Without these arguments, git maps a whole pack, keeps up to 96 MB of it unpacked, and reads a large file at once. */
export const leanReading = [
  'core.packedGitWindowSize=8m',
  'core.packedGitLimit=48m',
  'core.deltaBaseCacheLimit=48m',
  'core.bigFileThreshold=16m',
].flatMap((setting) => ['-c', setting]);

export interface GitRunner extends Git {
  startGit(args: readonly string[], options?: StartOptions): Spawned;
}

export interface GitSettings {
  readonly env: Environment;
  readonly log: Logger;
  /** Where new objects go in place of the repository, for a dry run or where that is read-only. */
  readonly quarantine?: string | undefined;
  readonly watch?: Watcher | undefined;
}

export function createGit(location: RepositoryLocation, { env, log, quarantine, watch }: GitSettings): GitRunner {
  const objects = resolve(location.root, env.GIT_OBJECT_DIRECTORY || join(location.commonDir, 'objects'));
  const alternates = [JSON.stringify(objects), env.GIT_ALTERNATE_OBJECT_DIRECTORIES].filter(Boolean);
  const ownEnv = {
    // Inherited values may be relative to the directory that we left. Git may be told not to look for a bare repository.
    ...((env.GIT_DIR || location.bare) && {
      GIT_DIR: location.gitDir,
      GIT_WORK_TREE: location.bare ? undefined : location.root,
    }),
    ...(quarantine && { GIT_OBJECT_DIRECTORY: quarantine, GIT_ALTERNATE_OBJECT_DIRECTORIES: alternates.join(':') }),
  };

  function startGit(args: readonly string[], options: StartOptions & Pick<GitOptions, 'asUser'> = {}): Spawned {
    const title = commandLine('git', args);
    log.debug(title);
    const shield = readsWorkTree.has(args[0] ?? '') ? neutralSettings : [...neutralSettings, ...exactBytes];
    const [settings, neutralEnv] = options.asUser ? [[], {}] : [shield, { LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0' }];
    return startProcess('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
      ...options,
      title,
      watch,
      cwd: options.cwd ?? location.root,
      env: {
        ...(args.some((word) => readsWholeTrees.has(word)) && spareHeap),
        ...env,
        ...neutralEnv,
        ...ownEnv,
        ...options.env,
      },
    });
  }

  return {
    objectDirectory: quarantine ?? objects,
    startGit,
    git(args, options = {}): Promise<ProcessResult> {
      const stdin = options.input === undefined ? 'ignore' : undefined;
      return collect(startGit(args, { ...options, stdin }), options.input);
    },
  };
}
