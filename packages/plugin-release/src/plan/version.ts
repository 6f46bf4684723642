import { join } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { sourcesIn } from '../build/sources.ts';
import { recipeFor } from '../build/systems.ts';
import { isSameVersion } from '../formats/tarball-names.ts';
import type { Plan } from '../pipeline/job.ts';
import { requireFileName, type Project } from '../project/project.ts';
import type { Source } from '../vcs/types.ts';
import { declaredVersion, isBinding } from '../version/declared.ts';
import { isAcceptedVersion, isPrerelease, numbersOf } from '../version/forms.ts';
import { knownVersions } from '../version/history.ts';
import { ask } from './questions.ts';

async function versionOfSources(
  project: Project,
  source: Source,
): Promise<{ version: string; binds: boolean } | undefined> {
  const { context, choices, prefix } = project;
  const tree = join(context.effects.temporaryDirectory(), prefix);
  await source.export(await source.head(choices.branch), tree);
  const recipe = recipeFor({ ...project, mode: 'create' }, tree);
  const declared = declaredVersion(sourcesIn(tree), recipe);
  // Even where we cannot be certain of the place, such a build names its files after the sources' version.
  const namesFiles = recipe.system !== undefined && recipe.makesTarball;
  return declared && { version: declared.version, binds: namesFiles || isBinding(declared, recipe) };
}

function following(version: string): string {
  if (isPrerelease(version)) return numbersOf(version);
  return version.replace(/(?<!\d)\d+$/, (last) => String(BigInt(last) + 1n).padStart(last.length, '0'));
}

/** The version that the sources declare; else the one after the highest that is released or tagged. */
async function propose(project: Project, source: Source): Promise<string> {
  const [declared, known] = [await versionOfSources(project, source), await knownVersions(project, source)];
  if (declared && (declared.binds || !known.some((other) => isSameVersion(other, declared.version))))
    return known.find((other) => isSameVersion(other, declared.version)) ?? declared.version;
  const highest = known.findLast(isAcceptedVersion);
  return highest ? following(highest) : '1.0.0';
}

/** The version of an unfinished release, unless newer sources would refuse it. */
async function stillFitting(
  project: Project,
  source: Source,
  { version, revision }: Plan,
): Promise<string | undefined> {
  const { tag, branch } = project.choices;
  if (tag === false || revision?.id === (await source.head(branch)).id) return version;
  const declared = await versionOfSources(project, source);
  return declared?.binds && !isSameVersion(declared.version, version) ? undefined : version;
}

async function requireUsualForm(project: Project, source: Source, version: string): Promise<void> {
  if (!(project.choices['version-check'] ?? project.settings.flag('versioncheck') ?? true)) return;
  if (isAcceptedVersion(version) || (await versionOfSources(project, source))?.version === version) return;
  throw new GbpError(
    'bad-release-version',
    `${JSON.stringify(version)} is not a version such as 1.0, 0.10.4 or 3.0.0-rc.1`,
    /^v\d/.test(version)
      ? "Leave out the 'v', which only the tag has."
      : 'Give two or three numbers, or pass --no-version-check.',
  );
}

function requireUsableName(project: Project, version: string): void {
  requireFileName('version', version);
  if (
    !/\s/.test(version) &&
    !['latest', 'snapshot', project.settings.command('distdirname') ?? 'tar'].includes(version)
  )
    return;
  throw new GbpError(
    'bad-release-version',
    `${JSON.stringify(version)} cannot be a version`,
    'Choose one without spaces that is not the name of a link or folder of the releases.',
  );
}

export async function chooseVersion(project: Project, source: Source, given?: string, begun?: Plan): Promise<string> {
  const { context, choices, name } = project;
  if (choices.snapmode) {
    if (given === undefined) return `${new Date().toISOString().slice(0, 10)}-snap`;
    throw new GbpError('usage', 'A snapshot is named by its date', `Leave out '${given}' or --snapmode.`, {
      exitCode: 2,
    });
  }
  let version = given;
  if (version === undefined) {
    const proposal = (begun && (await stillFitting(project, source, begun))) ?? (await propose(project, source));
    version = choices['test-only'] ? proposal : await ask(context, `Which version of ${name}?`, proposal);
    context.log.info(`The version is ${version}`);
  }
  await requireUsualForm(project, source, version);
  requireUsableName(project, version);
  return version;
}
