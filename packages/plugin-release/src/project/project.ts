import { basename, join } from 'node:path';
import { GbpError, listSome, type Context } from '@gbp-ts/core';
import type { ReleaseConfig } from '../config/load.ts';
import type { Settings } from '../config/settings.ts';
import { findVersionControl, openSource } from '../vcs/open.ts';
import type { Source } from '../vcs/types.ts';
import { applyChoices, type Choices } from './choices.ts';

/** A package, with its settings as the options and the current repository complete them. */
export interface Project {
  readonly context: Context<unknown>;
  readonly config: ReleaseConfig;
  readonly choices: Choices;
  readonly name: string;
  /** What its tarballs' names start with. */
  readonly prefix: string;
  readonly settings: Settings;
}

/** The package that the current repository holds: the section that points to it, or its folder's name. */
export function currentName(context: Context<unknown>, config: ReleaseConfig): string | undefined {
  const sections = [...config.packages.values()];
  const top = context.inRepository ? context.repository.root : context.cwd;
  const sole = sections.length === 1 && config.file === join(top, 'release.conf') ? sections[0] : undefined;
  // Quotes in one section are an error for that package alone.
  const unquoted = sections.filter((settings) => !/^["']/.test(settings.get('giturl') ?? ''));
  const section = unquoted.find((settings) => settings.path('giturl') === top) ?? sole;
  return section?.name ?? (context.inRepository ? basename(top, '.git') : undefined);
}

/** Without a source in `release.conf`, a package is the current repository or a module of the CVS root. */
async function withSource(project: Omit<Project, 'prefix'>): Promise<Settings> {
  const { context, config, choices, name, settings } = project;
  if (await findVersionControl(context, settings)) return settings;
  const isCurrent = context.inRepository && name === currentName(context, config);
  if (settings.hasOwn('cvsroot') || (!isCurrent && (settings.get('cvsroot') ?? context.env.CVSROOT)))
    return settings.with({ cvspath: name });
  if (!isCurrent && !(context.inRepository && choices.project)) return settings;
  return settings.with({ giturl: context.repository.root, gitbranch: settings.get('gitbranch') ?? 'HEAD' });
}

export function requireFileName(what: string, text: string): void {
  if (/^[^-.,/\s\p{Cc}][^/\p{Cc}]*$/u.test(text)) return;
  throw new GbpError(
    'bad-release-name',
    `The ${what} ${JSON.stringify(text)} cannot name a file`,
    'Start it with a letter or digit, and leave out slashes.',
  );
}

export async function openProject(
  context: Context<unknown>,
  config: ReleaseConfig,
  choices: Choices,
  name: string,
): Promise<Project> {
  const chosen = applyChoices(context, config.settingsOf(name), choices);
  const settings = await withSource({ context, config, choices, name, settings: chosen });
  // A CVS module may lie in a folder of the repository.
  for (const part of name.split('/')) requireFileName('package', part);
  const prefix = settings.get('prefix') ?? basename(name);
  requireFileName('prefix', prefix);
  return { context, config, choices, name, prefix, settings };
}

/** Whether anything says where the package is. */
export async function isKnown({ context, config, settings, name }: Project): Promise<boolean> {
  return config.packages.has(name) || (await findVersionControl(context, settings)) !== undefined;
}

export async function openProjectSource(project: Project): Promise<Source> {
  const { context, config, settings, choices, name } = project;
  if (await isKnown(project)) return openSource(context, settings);
  throw choices.project
    ? settings.missing('cvsroot', 'the CVS root (or set CVSROOT, or pass -cvsroot)')
    : config.unknown(name);
}

export async function warnOfUncommitted({ context, settings }: Project): Promise<void> {
  if (!context.inRepository || context.repository.bare || settings.path('giturl') !== context.repository.root) return;
  const changed = (await context.repository.status()).filter(({ code }) => code !== '??').map(({ path }) => path);
  if (changed.length > 0) context.log.warn(`Uncommitted changes are left out: ${listSome(changed)}`);
}
