import { realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { GbpError } from '../errors.ts';
import { lstatIfPresent, readIfPresent } from '../files.ts';
import { findProgram } from '../process/programs.ts';
import type { Environment } from '../process/types.ts';
import type { RepositoryLocation } from './types.ts';

const discoveryVariables = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_COMMON_DIR', 'GIT_CEILING_DIRECTORIES'];

function readLine(path: string): string | undefined {
  return readIfPresent(path)?.toString().trim();
}

const isOwn = (path: string): boolean => statSync(path).uid === process.geteuid?.();

function gitDirAt(directory: string): string | undefined {
  const dotGit = join(directory, '.git');
  const stats = statSync(dotGit, { throwIfNoEntry: false });
  if (stats?.isFile()) return resolve(directory, readLine(dotGit)?.replace(/^gitdir: /, '') ?? '');
  // HEAD may be a link to a ref that has no file.
  if (stats && lstatIfPresent(join(dotGit, 'HEAD'))) return dotGit;
  return ['HEAD', 'objects', 'refs'].every((name) => lstatIfPresent(join(directory, name))) ? directory : undefined;
}

interface Guess {
  readonly location: RepositoryLocation;
  /** Whether git would surely say the same. */
  readonly certain: boolean;
}

function guessLocation(root: string): Guess | undefined {
  const gitDir = gitDirAt(root);
  if (!gitDir) return dirname(root) === root ? undefined : guessLocation(dirname(root));
  const commonDir = resolve(gitDir, readLine(join(gitDir, 'commondir')) ?? '.');
  const config = readLine(join(commonDir, 'config')) ?? '';
  const objectFormat = /^[ \t]*objectformat\s*=\s*sha256/im.test(config) ? 'sha256' : 'sha1';
  const certain =
    gitDir === join(root, '.git') && !/^[ \t]*(worktree|bare\s*=\s*true)/im.test(config) && [root, gitDir].every(isOwn);
  return { location: { root, gitDir, commonDir, bare: gitDir === root, objectFormat }, certain };
}

function notARepository(cwd: string): GbpError {
  return new GbpError(
    'not-a-repository',
    `${cwd} is not in a git repository`,
    "Change to the package's repository, or start one with 'git init'.",
  );
}

async function askGit(cwd: string, env: Environment): Promise<RepositoryLocation | GbpError> {
  const { collect, startProcess } = await import('../process/start.ts');
  const questions = ['--absolute-git-dir', '--git-common-dir', '--show-object-format', '--is-inside-work-tree'];
  const launch = { cwd, env: { ...env, LC_ALL: 'C' }, check: false };
  const answer = await collect(
    startProcess('git', ['rev-parse', ...questions, '--is-bare-repository', '--show-cdup'], launch),
  );
  if (answer.exitCode !== 0) {
    if (answer.stderr.includes('not a git repository (or any')) return notARepository(cwd);
    const reason = answer.stderr.trim().replace(/^fatal: /, '');
    return new GbpError('repository-refused', `git cannot use ${cwd}: ${reason}`, 'Mend what git reports.');
  }
  const [gitDir = '', common = '', format, inWorkTree, bare, toTop] = answer.text.split('\n');
  // From inside .git, go on with the work tree that it belongs to.
  if (inWorkTree !== 'true' && bare !== 'true' && !toTop && cwd !== dirname(gitDir))
    return askGit(dirname(gitDir), env);
  return {
    root: bare === 'true' ? gitDir : resolve(cwd, toTop ?? '.'),
    gitDir,
    commonDir: resolve(cwd, common),
    bare: bare === 'true',
    objectFormat: format === 'sha256' ? 'sha256' : 'sha1',
  };
}

/**
 * Whether this is a bare repository that a command went to by its path. `safe.bareRepository=explicit` is about one
 * that the user walks into, or that came inside a checkout. Git does not check the owner of one that is named to it.
 */
function isNamedBare(cwd: string, guess: Guess | undefined): boolean {
  return guess?.location.gitDir === cwd && cwd !== process.cwd() && isOwn(cwd) && !guessLocation(dirname(cwd));
}

/** The repository around `directory`, or why there is none. The usual layouts are recognised without starting git. */
export async function locateRepository(directory: string, env: Environment): Promise<RepositoryLocation | GbpError> {
  const cwd = realpathSync.native(directory);
  const guess = guessLocation(cwd);
  const doubtful = guess?.certain === false || discoveryVariables.some((name) => env[name]);
  if (doubtful && findProgram('git', env)) return askGit(cwd, isNamedBare(cwd, guess) ? { ...env, GIT_DIR: cwd } : env);
  return guess?.location ?? notARepository(cwd);
}
