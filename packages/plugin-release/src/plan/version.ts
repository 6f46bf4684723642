import { formatTemplate, GbpError, namesIn } from '@gbp-ts/core';
import { compareReleases } from '../formats/tarball-names.ts';
import { homesOf, projectFolder } from '../project/places.ts';
import { requireFileName, type Project } from '../project/project.ts';
import { readReleaseRecords } from '../published/records.ts';
import { canTag } from '../vcs/open.ts';
import type { Source, TaggableSource } from '../vcs/types.ts';
import { ask } from './questions.ts';

const usualVersion = /^\d+\.\d+(?:\.\d+)?$/;

export function tagOf({ settings, name }: Project, source: TaggableSource, version: string): string {
  return source.tagName(formatTemplate(settings.get('tagformat') ?? 'v%(version)s', { version, package: name }));
}

async function taggedVersions(project: Project, source: Source): Promise<string[]> {
  if (!canTag(source)) return [];
  return (await source.tags()).flatMap((tag) => {
    const numbers = tag.match(/\d+/g) ?? [];
    const candidates = [3, 2].map((count) => numbers.slice(-count).join('.'));
    return candidates.filter((version) => usualVersion.test(version) && tagOf(project, source, version) === tag);
  });
}

/** The version after the highest that is released or tagged. */
async function nextVersion(project: Project, source: Source): Promise<string> {
  const folder = projectFolder(project)?.path;
  const known = [
    ...(folder ? namesIn(folder) : []),
    ...homesOf(project).flatMap((home) => readReleaseRecords(home).map(({ version }) => version)),
    ...(await taggedVersions(project, source)),
  ];
  const highest = known
    .filter((version) => usualVersion.test(version))
    .sort(compareReleases)
    .at(-1);
  return highest?.replace(/(?<!\d)\d+$/, (last) => String(BigInt(last) + 1n).padStart(last.length, '0')) ?? '1.0.0';
}

function requireValidVersion(project: Project, version: string): void {
  if (
    (project.choices['version-check'] ?? project.settings.flag('versioncheck') ?? true) &&
    !usualVersion.test(version)
  ) {
    throw new GbpError(
      'bad-release-version',
      `${JSON.stringify(version)} is not a version such as 1.0 or 0.10.4`,
      'Give two or three numbers, or pass --no-version-check.',
    );
  }
  requireFileName('version', version);
  if (!/\s/.test(version) && !['latest', 'snapshot', project.settings.get('distdirname') ?? 'tar'].includes(version))
    return;
  throw new GbpError(
    'bad-release-version',
    `${JSON.stringify(version)} cannot be a version`,
    'Choose one without spaces that is not the name of a link or folder of the releases.',
  );
}

export async function chooseVersion(project: Project, source: Source, given?: string, begun?: string): Promise<string> {
  const { context, choices, name } = project;
  if (choices.snapmode) {
    if (given === undefined) return `${new Date().toISOString().slice(0, 10)}-snap`;
    throw new GbpError('usage', 'A snapshot is named by its date', `Leave out '${given}' or --snapmode.`, {
      exitCode: 2,
    });
  }
  let version = given;
  if (version === undefined) {
    const proposal = begun ?? (await nextVersion(project, source));
    version = choices['test-only'] ? proposal : await ask(context, `Which version of ${name}?`, proposal);
    context.log.info(`The version is ${version}`);
  }
  requireValidVersion(project, version);
  return version;
}
