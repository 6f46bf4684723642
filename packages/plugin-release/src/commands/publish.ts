import { basename, dirname } from 'node:path';
import { isDirectory, sha256File } from '@gbp-ts/core';
import { destinationsOf } from '../destinations/open.ts';
import { isSameVersion, releasedFiles } from '../formats/tarball-names.ts';
import { exclusively, startOrContinue } from '../pipeline/execute.ts';
import type { Plan } from '../pipeline/job.ts';
import { reportResult } from '../pipeline/report.ts';
import { preparedFiles } from '../plan/prepared.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { copyFolder, homeIn, homesOf, projectFolder } from '../project/places.ts';
import { isKnown, type Project } from '../project/project.ts';
import { findProject } from '../project/select.ts';
import { originFileIn, readReleaseRecords } from '../published/records.ts';
import { readRecord } from '../records/record-file.ts';
import { isOutdated } from '../version/history.ts';

/** The sources of a tarball that `dist` built, unless it has changed since. */
function originOf(project: Project, files: NonNullable<Plan['prepared']>): Pick<Plan, 'source' | 'revision'> {
  const origin = files
    .map(({ path, sha256 }) => {
      const noted = readRecord(originFileIn(homeIn(dirname(path), project), basename(path)))?.origin;
      return noted?.sha256 === sha256 ? noted : undefined;
    })
    .find(Boolean);
  return origin?.revision ? { source: origin.source, revision: { id: origin.revision, ref: origin.revision } } : {};
}

/** A package that is published only elsewhere keeps its records where `create` would. */
async function folderForRecords(project: Project): Promise<string | undefined> {
  const folder = (await destinationsOf(project)).length > 0 ? projectFolder(project) : undefined;
  return folder && (!folder.mustExist || isDirectory(folder.path)) ? folder.path : undefined;
}

export async function publish(context: CommandContext): Promise<void> {
  const { project, version: wanted } = await findProject(context, choicesOf(context), true);
  if (!(await isKnown(project))) throw project.config.unknown(project.name);
  const { version, files } = await preparedFiles(project, wanted);
  const folder = copyFolder(project) ?? (await folderForRecords(project));
  if (!folder) throw project.settings.missing('copy', 'the place where releases are published');
  const prepared = await Promise.all(files.map(async (file) => ({ ...file, sha256: await sha256File(file.path) })));
  const plan: Plan = { mode: 'publish', version, prepared, ...originOf(project, prepared) };
  const home = homeIn(folder, project);

  await exclusively(project, home, 'publish', async () => {
    const records = homesOf(project).flatMap(readReleaseRecords);
    const isKnownVersion = records.some((record) => isSameVersion(record.version, version));
    const overrides = isKnownVersion && (project.choices.override ?? false);
    const published = releasedFiles(folder, project.prefix).map((file) => file.version);
    const others = copyFolder(project) ? published : records.map((record) => record.version);
    const isOld = !project.settings.get('script') && isOutdated(project, version, others);
    const settled = { ...plan, overrides, isOutdated: isOld, isRepeat: isKnownVersion && !overrides };
    reportResult(context, await startOrContinue(project, home, plan, () => settled));
  });
}
