import { namesIn } from '@gbp-ts/core';
import { compareReleases, releasedFiles } from '../formats/tarball-names.ts';
import { copyFolder, homesOf, projectFolder } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { readReleaseRecords } from '../published/records.ts';
import type { Source } from '../vcs/types.ts';
import { isPrerelease, isVersion, usualVersion } from './forms.ts';
import { taggedVersions, tagOf } from './tags.ts';

export function releasedVersions(project: Project): string[] {
  const folder = projectFolder(project)?.path;
  const recorded = homesOf(project).flatMap((home) => readReleaseRecords(home).map(({ version }) => version));
  return [...(folder ? namesIn(folder) : []), ...recorded].filter(isVersion);
}

/** Those that are released or tagged, the lowest first. */
export async function knownVersions(project: Project, source: Source): Promise<string[]> {
  return [...releasedVersions(project), ...(await taggedVersions(project, source))].sort(compareReleases);
}

/** The tag from which a version's changes count. A pre-release counts from the last of any kind. */
export async function previousTag(project: Project, source: Source, version?: string): Promise<string | undefined> {
  const counts = (other: string): boolean => !isPrerelease(other) || (version !== undefined && isPrerelease(version));
  const previous = (await taggedVersions(project, source)).findLast(
    (other) => counts(other) && (version === undefined || compareReleases(other, version) < 0),
  );
  return previous && tagOf(project, source, previous);
}

/** Whether a higher version is out, and so stays the latest. It says so, unless the user has chosen. */
export function isOutdated(project: Project, version: string, published: readonly string[]): boolean {
  const newest =
    published
      .filter((other) => !isPrerelease(other))
      .sort(compareReleases)
      .at(-1) ?? version;
  if (compareReleases(newest, version) <= 0) return false;
  if (project.choices.latest === undefined && !isPrerelease(version))
    project.context.log.warn(`${newest} is published and stays the latest. To go back to ${version}, pass --latest`);
  return true;
}

/** What `create` compares with. Names in `copy` may have a platform or the like after the version. */
export function publishedVersions(project: Project): string[] {
  const copy = copyFolder(project);
  const copied = copy ? releasedFiles(copy, project.prefix).map(({ version }) => version) : [];
  return [...releasedVersions(project), ...copied.filter((version) => usualVersion.test(version))];
}
