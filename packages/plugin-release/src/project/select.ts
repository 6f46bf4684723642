import { existsSync } from 'node:fs';
import { GbpError, namesIn, type Context } from '@gbp-ts/core';
import { loadReleaseConfig, type ReleaseConfig } from '../config/load.ts';
import type { Choices } from './choices.ts';
import { homesOf } from './places.ts';
import { currentName, openProject, type Project } from './project.ts';

interface Arguments {
  readonly config: ReleaseConfig;
  readonly name: string | undefined;
  readonly version: string | undefined;
}

/** Reads `[PACKAGE] [VERSION]`. A lone word is the version where the package is plain without it. */
export function readArguments(context: Context<unknown>, choices: Choices, takesVersion: boolean): Arguments {
  const config = loadReleaseConfig(context, choices.conf);
  const args = [...(choices.project === undefined ? [] : [choices.project]), ...context.args];
  const [first, second] = args;
  const most = takesVersion ? 2 : 1;
  if (args.length > most) {
    const remedy = `See 'gbp ${context.command} --help'.`;
    throw new GbpError('usage', `Too many arguments: ${args.slice(most).join(' ')}`, remedy, { exitCode: 2 });
  }
  const current = currentName(context, config);
  const isPackage = first === undefined || first === current || first === choices.project || config.packages.has(first);
  if (isPackage || !takesVersion || second !== undefined) return { config, name: first, version: second };
  const isVersion =
    /^v?\d/.test(first) || (current !== undefined && (choices['version-check'] === false || !config.file));
  return isVersion ? { config, name: undefined, version: first } : { config, name: first, version: undefined };
}

/** The one package that a command works on. */
export async function findProject(
  context: Context<unknown>,
  choices: Choices,
  takesVersion = false,
): Promise<{ project: Project; version: string | undefined }> {
  const { config, name = currentName(context, config), version } = readArguments(context, choices, takesVersion);
  if (name === undefined) {
    throw new GbpError(
      'no-package',
      'No package is named, and this is not a git repository',
      `Run it in the package's repository, or name a package of release.conf: gbp ${context.command} PACKAGE.`,
      { exitCode: 2 },
    );
  }
  return { project: await openProject(context, config, choices, name), version };
}

/** The named package; else the current repository's, if it has releases; else all that the configuration knows. */
export async function findProjects(context: Context<unknown>, choices: Choices, args: Arguments): Promise<Project[]> {
  const { config, name = currentName(context, config) } = args;
  const one = name === undefined ? undefined : await openProject(context, config, choices, name);
  if (one && (args.name !== undefined || homesOf(one).some(existsSync))) return [one];
  const root = config.paths.path('reldir');
  const folders = root ? namesIn(root) : [];
  const all = new Set([...config.packages.keys(), ...folders.filter((folder) => /^\w/.test(folder))]);
  return Promise.all([...all].map((other) => openProject(context, config, choices, other)));
}
