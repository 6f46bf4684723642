import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { GbpError, errorCode, errorMessage } from '../errors.ts';
import { expandPath, readIfPresent } from '../files.ts';
import type { Environment } from '../process/types.ts';
import type { RepositoryLocation } from '../repository/types.ts';
import { parseIni, type IniEntry, type IniFile } from './ini.ts';
import { isInWorkTree } from './work-tree.ts';

export interface Setting extends IniEntry {
  /** Whether it comes from a file in the work tree, which whoever published the repository wrote. */
  readonly tracked: boolean;
}

export interface ConfigFile extends IniFile {
  readonly path: string;
  readonly tracked: boolean;
}

export interface Config {
  /** The files that exist, the weakest first. */
  readonly files: readonly ConfigFile[];
  /** The value in force for a command's section, `[DEFAULT]` included. */
  get(section: string, key: string): Setting | undefined;
  /** Every value given for it, the strongest first. */
  getAll(section: string, key: string): Setting[];
}

const defaultPaths = [
  '/etc/git-buildpackage/gbp.conf',
  '~/.gbp.conf',
  '%(top_dir)s/.gbp.conf',
  '%(top_dir)s/debian/gbp.conf',
  '%(git_dir)s/gbp.conf',
];

/** The sections that a command reads, the strongest first. Any file's own section beats every file's `[DEFAULT]`. */
export function sectionsOf(command: string): string[] {
  return [command, `git-${command}`, `gbp-${command}`, 'DEFAULT'];
}

function candidatePaths(cwd: string, env: Environment, location: RepositoryLocation | undefined): string[] {
  return (env.GBP_CONF_FILES ? env.GBP_CONF_FILES.split(':') : defaultPaths).flatMap((pattern) => {
    if (!pattern.includes('%(')) return pattern ? [resolve(cwd, expandPath(pattern, env))] : [];
    if (!location || (location.bare && pattern.includes('%(top_dir)s'))) return [];
    const inTree = pattern.replace('%(top_dir)s', () => location.root);
    // A linked worktree reads the main repository's file, then its own.
    const paths = [location.commonDir, location.gitDir].map((directory) =>
      inTree.replace('%(git_dir)s', () => directory),
    );
    return [...new Set(paths)].map((path) => resolve(cwd, path));
  });
}

function readConfigFile(path: string): Buffer | undefined {
  try {
    return readIfPresent(path);
  } catch (error) {
    // A home directory that we may not enter, as under sudo, holds no configuration of ours.
    if (errorCode(error) === 'EACCES' && !existsSync(path)) return undefined;
    throw new GbpError('config-unreadable', `Cannot read ${path}: ${errorMessage(error)}`, 'Make it a readable file.', {
      exitCode: 3,
    });
  }
}

function isTracked(path: string, env: Environment, location: RepositoryLocation | undefined): boolean {
  return location !== undefined && path !== join(env.HOME ?? '/', '.gbp.conf') && isInWorkTree(path, location);
}

export function loadConfig(cwd: string, env: Environment, location: RepositoryLocation | undefined): Config {
  const files = candidatePaths(cwd, env, location).flatMap((path) => {
    const bytes = readConfigFile(path);
    return bytes ? [{ ...parseIni(bytes, path), path, tracked: isTracked(path, env, location) }] : [];
  });
  const strongestFirst = files.toReversed();
  const getAll = (section: string, key: string): Setting[] =>
    sectionsOf(section).flatMap((name) =>
      strongestFirst.flatMap(({ sections, tracked }) => {
        const entry = sections.get(name)?.entries.get(key);
        return entry ? [{ ...entry, tracked }] : [];
      }),
    );
  return { files, getAll, get: (section, key) => getAll(section, key)[0] };
}
