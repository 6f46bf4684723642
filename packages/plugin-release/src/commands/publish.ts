import { basename, dirname } from 'node:path';
import { sha256File } from '@gbp-ts/core';
import { compareReleases, isSameVersion, releasedFiles } from '../formats/tarball-names.ts';
import { exclusively, startOrContinue } from '../pipeline/execute.ts';
import type { Plan } from '../pipeline/job.ts';
import { reportResult } from '../pipeline/report.ts';
import { preparedFiles } from '../plan/prepared.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { copyFolder, homeIn, homesOf } from '../project/places.ts';
import { isKnown, type Project } from '../project/project.ts';
import { findProject } from '../project/select.ts';
import { originFileIn, readReleaseRecords } from '../published/records.ts';
import { readRecord } from '../records/record-file.ts';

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

export async function publish(context: CommandContext): Promise<void> {
  const { project, version: wanted } = await findProject(context, choicesOf(context), true);
  if (!(await isKnown(project))) throw project.config.unknown(project.name);
  const { version, files } = await preparedFiles(project, wanted);
  const folder = copyFolder(project);
  if (!folder) throw project.settings.missing('copy', 'the place where releases are published');
  const prepared = await Promise.all(files.map(async (file) => ({ ...file, sha256: await sha256File(file.path) })));
  const plan: Plan = { mode: 'publish', version, prepared, ...originOf(project, prepared) };
  const home = homeIn(folder, project);

  await exclusively(project, home, 'publish', async () => {
    const records = homesOf(project).flatMap(readReleaseRecords);
    const isKnownVersion = records.some((record) => isSameVersion(record.version, version));
    const overrides = isKnownVersion && (project.choices.override ?? false);
    const newest = releasedFiles(folder, project.prefix).at(-1)?.version ?? version;
    const isOutdated = !project.settings.get('script') && compareReleases(newest, version) > 0;
    if (isOutdated && project.choices.latest === undefined)
      context.log.warn(`${newest} is published and stays the latest. To go back to ${version}, pass --latest`);
    const settled = { ...plan, overrides, isOutdated, isRepeat: isKnownVersion && !overrides };
    reportResult(context, await startOrContinue(project, home, plan, () => settled));
  });
}
