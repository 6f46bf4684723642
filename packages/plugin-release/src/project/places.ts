import { basename, dirname, join } from 'node:path';
import { isDirectory } from '@gbp-ts/core';
import { urlOrPath } from '../vcs/common.ts';
import type { Project } from './project.ts';

const siteRoot = '/home/projects/release';

export interface ProjectFolder {
  /** It holds a folder for each version, and the link `latest`. */
  readonly path: string;
  readonly bundles: string;
  /** Under a site's release root, making the folder is how an administrator allows releases. */
  readonly mustExist: boolean;
}

/** `releases` beside the package's repository, if that is on this machine or is where we are. */
function rootBesideRepository({ context, settings }: Project): string | undefined {
  const url = urlOrPath(settings, 'giturl');
  if (url.startsWith('/')) return join(dirname(url.replace(/\/\.git$/, '')), 'releases');
  return context.inRepository && !settings.get('cvspath') ? join(context.repository.root, '../releases') : undefined;
}

/** Where `create` keeps each version's files. A package with `copy` has no such folder unless `reldir` is set. */
export function projectFolder(project: Project): ProjectFolder | undefined {
  const { settings, name } = project;
  const configured = settings.path('reldir');
  if (!configured && settings.get('copy')) return undefined;
  const beside = configured ? undefined : rootBesideRepository(project);
  const path = join(configured ?? beside ?? siteRoot, name);
  return { path, bundles: join(path, settings.command('distdirname') ?? 'tar'), mustExist: !beside };
}

/** The file that a script becomes. As with cp, the setting may name its folder. */
export function scriptDestination({ settings }: Project): string | undefined {
  const key = settings.get('export') ? 'export' : 'copy';
  const [script, place] = [settings.path('script'), settings.path(key)];
  if (!script || !place) return undefined;
  return isDirectory(place) || settings.get(key)?.endsWith('/') ? join(place, basename(script)) : place;
}

/** The folder that `publish` fills. */
export function copyFolder(project: Project): string | undefined {
  const script = scriptDestination(project);
  return script ? dirname(script) : project.settings.path('copy');
}

/** Where a package's records, lock and unfinished work lie within a published folder, which others may share. */
export function homeIn(folder: string, { name }: Project): string {
  return join(folder, '.releases', encodeURIComponent(name));
}

export function homesOf(project: Project): string[] {
  const folders = [projectFolder(project)?.path, copyFolder(project)];
  return [...new Set(folders.flatMap((folder) => (folder ? homeIn(folder, project) : [])))];
}
