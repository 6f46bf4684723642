import { formatTemplate } from '@gbp-ts/core';
import { compareReleases } from '../formats/tarball-names.ts';
import type { Project } from '../project/project.ts';
import { canTag, findVersionControl, openSource } from '../vcs/open.ts';
import type { Source } from '../vcs/types.ts';
import { isVersion } from './forms.ts';

/** A tag that ends in a version. */
interface VersionTag {
  readonly tag: string;
  readonly start: string;
  readonly version: string;
}

/** The lowest first. */
function versionTags(tags: readonly string[]): VersionTag[] {
  const found = tags.flatMap((tag) => {
    const [, start = '', version = ''] = /^(|[rvV]|[a-zA-Z][\w-]*?[-_]v?)(\d+(?:\.\d.*)?)$/.exec(tag) ?? [];
    return isVersion(version) && (version.includes('.') || /^[rv]$/.test(start)) ? { tag, start, version } : [];
  });
  return found.sort((left, right) => compareReleases(left.version, right.version));
}

/** What the project's own tags have before the version. Any other start may be that of a part with its own versions. */
function customaryStart({ name, prefix }: Project, tags: readonly string[]): string {
  const words = ['release', 'rel', 'version', name.toLowerCase(), prefix.toLowerCase()];
  const starts = versionTags(tags)
    .map(({ start }) => start)
    .filter((start) => start.length < 2 || words.includes(start.replace(/[-_]v?$/, '').toLowerCase()));
  const highest = starts.at(-1) ?? 'v';
  // One stray tag does not end a custom.
  const before = starts.at(-2) ?? highest;
  if (before === highest) return highest;
  return [highest, before].includes('v') ? 'v' : highest;
}

/** Names each version's tag: by `tagformat`, or else as the tags that are there. */
function namerOf(project: Project, source: Source | undefined, tags: readonly string[]): (version: string) => string {
  const format = project.settings.get('tagformat') ?? `${customaryStart(project, tags)}%(version)s`;
  return (version) => {
    const wanted = formatTemplate(format, { version, package: project.name });
    return source && canTag(source) ? source.tagName(wanted) : wanted;
  };
}

async function tagsIn(source: Source | undefined): Promise<string[]> {
  return source && canTag(source) ? source.tags() : [];
}

export async function tagOf(project: Project, source: Source | undefined, version: string): Promise<string> {
  return namerOf(project, source, project.settings.get('tagformat') ? [] : await tagsIn(source))(version);
}

/** The tag of a release that made none, as `publish` does not. Only a destination that goes by tags needs the sources asked. */
export async function presumedTag(project: Project, version: string, isNeeded = false): Promise<string> {
  const { context, settings } = project;
  const asks = isNeeded && !settings.get('tagformat') && (await findVersionControl(context, settings));
  return tagOf(project, asks ? await openSource(context, settings) : undefined, version);
}

/** The lowest first. */
export async function taggedVersions(project: Project, source: Source): Promise<string[]> {
  const tags = await tagsIn(source);
  const nameOf = namerOf(project, source, tags);
  const versions = tags.flatMap((tag) => {
    const numbers = tag.match(/\d+/g) ?? [];
    const candidates = [
      /\d+(\.\d.*|$)/.exec(tag)?.[0] ?? '',
      ...[3, 2].map((count) => numbers.slice(-count).join('.')),
    ];
    return candidates.find((version) => isVersion(version) && nameOf(version) === tag) ?? [];
  });
  return versions.sort(compareReleases);
}

/** Tags of another form are not seen as releases, so a version could go out twice, and changes count from the start. */
export async function warnOfOtherTags(project: Project, source: Source): Promise<void> {
  if (project.settings.get('tagformat') || (await taggedVersions(project, source)).length > 0) return;
  const last = versionTags(await tagsIn(source)).at(-1);
  if (!last) return;
  project.context.log.warn(
    `Tags such as '${last.tag}' do not count as releases. If they are, add 'tagformat: ${last.start}%(version)s' to [${project.name}] in release.conf`,
  );
}
