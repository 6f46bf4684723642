import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, GbpError, isDirectory, readIfPresent, splitShell } from '@gbp-ts/core';
import type { Settings } from '../config/settings.ts';
import type { Job } from '../pipeline/job.ts';

/** How an exported tree is built. */
export interface Recipe {
  /** Each is a program and its arguments. */
  readonly commands: readonly (readonly string[])[];
  /** Programs that the commands call in turn. */
  readonly needs?: readonly string[];
  /** Whether the commands leave a tarball. If not, the built tree itself is the release. */
  readonly makesTarball: boolean;
}

type Commands = Pick<Recipe, 'commands' | 'needs'>;

interface Tree {
  has(name: string): boolean;
  read(name: string): string;
  /** The name of the makefile, if there is one before anything is configured. */
  readonly makefile: string | undefined;
  /** The command that makes a target. */
  make(target: string): string[];
  /** The configured target for a tarball. */
  readonly target: string | undefined;
}

/** A program with its options, as a setting gives it. A path may hold spaces. */
export function commandOf({ context, settings }: Job, key: string, fallback: string): string[] {
  const value = settings.command(key) ?? fallback;
  if (!value.includes('/') || !findProgram(value, context.env)) return splitShell(value);
  return [settings.path(key) ?? value];
}

function targetOf(settings: Settings, key: string): string | undefined {
  const target = settings.command(key);
  if (target?.startsWith('-')) throw settings.invalid(key, "Name a target; options for make belong in 'makeprg'.");
  return target;
}

function perl(tree: Tree): Commands | undefined {
  const targets = [...(tree.has('MANIFEST') ? [] : ['manifest']), tree.target ?? 'dist'];
  if (tree.has('Build.PL'))
    return { commands: [['perl', 'Build.PL'], ...targets.map((name) => ['perl', 'Build', name])] };
  if (tree.has('Makefile.PL'))
    return { commands: [['perl', 'Makefile.PL'], ...targets.map((name) => tree.make(name))] };
  return undefined;
}

function autotools(tree: Tree): Commands | undefined {
  const isAutomake = tree.has('Makefile.am');
  const build = [['./configure'], tree.make(tree.target ?? (isAutomake ? 'distcheck' : 'dist'))];
  if (tree.has('configure')) return { commands: build };
  if (!tree.has('configure.ac') && !tree.has('configure.in')) return undefined;
  const script = ['autogen', 'autogen.sh', 'bootstrap', 'bootstrap.sh'].find((name) =>
    tree.read(name).startsWith('#!'),
  );
  const bootstrap = script ? [`./${script}`] : ['autoreconf', '--install'];
  return { commands: [bootstrap, ...build], needs: isAutomake ? ['autoconf', 'automake'] : ['autoconf'] };
}

function plainMake(tree: Tree): Commands | undefined {
  if (!tree.makefile) return undefined;
  const leavesItToNpm = tree.has('package.json') && !tree.target && !/^dist[ \t]*:/m.test(tree.read(tree.makefile));
  return leavesItToNpm ? undefined : { commands: [tree.make(tree.target ?? 'dist')] };
}

function npm(tree: Tree): Commands | undefined {
  if (!tree.has('package.json')) return undefined;
  const manifest = tree.read('package.json');
  const buildsFirst = /"(prepack|prepare)"\s*:/.test(manifest) && /"(devD|d)ependencies"\s*:/.test(manifest);
  const install = tree.has('package-lock.json') ? ['npm', 'ci'] : ['npm', 'install', '--no-package-lock'];
  return { commands: [...(buildsFirst ? [install] : []), ['npm', 'pack', '--no-update-notifier']] };
}

function inspect(job: Job, directory: string): Tree {
  const named = job.settings.command('makefile');
  const has = (name: string): boolean => existsSync(join(directory, name));
  if (named && !has(named) && !has(`${named}.in`) && !has('Makefile.PL'))
    throw job.settings.invalid('makefile', 'Name a committed file, from the top of the sources.');
  return {
    has,
    read: (name) => (isDirectory(join(directory, name)) ? '' : String(readIfPresent(join(directory, name)) ?? '')),
    makefile: (named ? [named] : ['GNUmakefile', 'makefile', 'Makefile']).find(has),
    make: (target) => [...commandOf(job, 'makeprg', 'make'), ...(named ? ['-f', named] : []), target],
    target: targetOf(job.settings, 'maketarget'),
  };
}

/** The makefile's release target; or, for a package that is released as a tarball, what its build system needs. */
export function recipeFor(job: Job, directory: string): Recipe {
  const { settings } = job;
  const tree = inspect(job, directory);
  if (job.mode !== 'dist' && !settings.get('tarball') && !tree.target && tree.makefile)
    return { commands: [tree.make(targetOf(settings, 'mktargetrelease') ?? 'release')], makesTarball: false };
  const found = perl(tree) ?? autotools(tree) ?? plainMake(tree) ?? npm(tree);
  if (found) return { ...found, makesTarball: true };
  throw new GbpError(
    'no-build-system',
    `Cannot tell how to build ${job.name}: its sources have no makefile, configure.ac, Makefile.PL, Build.PL or package.json`,
    `Commit a makefile with a '${job.mode === 'dist' ? 'dist' : 'release'}' target, or name yours with --makefile.`,
  );
}
