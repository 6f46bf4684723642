import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { GbpError } from '../errors.ts';
import type { Environment } from './types.ts';

/** Programs whose Debian package has another name. */
const debianPackages: Readonly<Record<string, string>> = {
  'apt-ftparchive': 'apt-utils',
  autoreconf: 'autoconf',
  debuild: 'devscripts',
  'dpkg-buildpackage': 'dpkg-dev',
  'dpkg-source': 'dpkg-dev',
  gpg: 'gnupg',
  'notify-send': 'libnotify-bin',
  scp: 'openssh-client',
  sendmail: 'default-mta',
  ssh: 'openssh-client',
  svn: 'subversion',
  uscan: 'devscripts',
  xz: 'xz-utils',
  zgz: 'pristine-tar',
};

function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findProgram(program: string, env: Environment = process.env): string | undefined {
  const directories = program.includes('/') ? ['.'] : (env.PATH ?? '/usr/bin:/bin').split(':');
  return directories.map((directory) => resolve(directory, program)).find(isExecutable);
}

export function missingProgram(program: string, debianPackage?: string): GbpError {
  const remedy = program.includes('/')
    ? 'Check the path, and that the file is executable.'
    : `Install it: apt-get install ${debianPackage ?? debianPackages[program] ?? program}`;
  return new GbpError('missing-program', `Cannot find the program '${program}'`, remedy);
}

/** The program's path. Throws an error that names its Debian package if it is not installed. */
export function requireProgram(program: string, debianPackage?: string): string {
  const path = findProgram(program);
  if (!path) throw missingProgram(program, debianPackage);
  return path;
}
