import { formatTemplate, namesIn } from '@gbp-ts/core';
import { compareReleases, releasedFiles } from '../formats/tarball-names.ts';
import { copyFolder, homesOf, projectFolder } from '../project/places.ts';
import type { Project } from '../project/project.ts';
import { readReleaseRecords } from '../published/records.ts';
import { canTag } from '../vcs/open.ts';
import type { Source } from '../vcs/types.ts';
import { isAcceptedVersion, isPrerelease, usualVersion } from './forms.ts';

/** Sources may declare a version with one number, or with four. */
const isVersion = (text: string): boolean => isAcceptedVersion(text) || /^\d+(\.\d+)*$/.test(text);

export function tagOf({ settings, name }: Project, source: Source | undefined, version: string): string {
  const wanted = formatTemplate(settings.get('tagformat') ?? 'v%(version)s', { version, package: name });
  return source && canTag(source) ? source.tagName(wanted) : wanted;
}

/** The lowest first. */
export async function taggedVersions(project: Project, source: Source): Promise<string[]> {
  if (!canTag(source)) return [];
  const versions = (await source.tags()).flatMap((tag) => {
    const numbers = tag.match(/\d+/g) ?? [];
    const candidates = [
      /\d+(\.\d.*|$)/.exec(tag)?.[0] ?? '',
      ...[3, 2].map((count) => numbers.slice(-count).join('.')),
    ];
    return candidates.find((version) => isVersion(version) && tagOf(project, source, version) === tag) ?? [];
  });
  return versions.sort(compareReleases);
}

/** Tags of another form are not seen as releases, so a version could go out twice, and changes count from the start. */
export async function warnOfOtherTags(project: Project, source: Source): Promise<void> {
  if (project.settings.get('tagformat') || !canTag(source) || (await taggedVersions(project, source)).length > 0)
    return;
  const others = (await source.tags()).flatMap((tag) => {
    const [, start, version] = /^(|r|V|[a-z][\w-]*[-_]v?)(\d+(?:\.\d+)*)$/.exec(tag) ?? [];
    return version && (version.includes('.') || start === 'r') ? { tag, start, version } : [];
  });
  const last = others.sort((left, right) => compareReleases(left.version, right.version)).at(-1);
  if (!last) return;
  project.context.log.warn(
    `Tags such as '${last.tag}' do not count as releases. If they are, add 'tagformat: ${last.start ?? ''}%(version)s' to [${project.name}] in release.conf`,
  );
}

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
