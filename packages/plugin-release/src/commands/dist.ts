import { join } from 'node:path';
import { sha256File } from '@gbp-ts/core';
import { parseReleasedFile } from '../formats/tarball-names.ts';
import { runOnce } from '../pipeline/execute.ts';
import type { Job } from '../pipeline/job.ts';
import { reportResult } from '../pipeline/report.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { homeIn } from '../project/places.ts';
import { openProjectSource, warnOfUncommitted } from '../project/project.ts';
import { findProject } from '../project/select.ts';
import { placeCopy } from '../published/files.ts';
import { originFileIn } from '../published/records.ts';
import { formatRecord } from '../records/record-file.ts';

/** Nothing in `distdir` is published yet, so a tarball that is built again takes the old one's place. */
async function deliver({ context, artifacts, home, plan, project }: Job, distdir: string): Promise<void> {
  for (const { name, path } of artifacts) {
    const origin = { source: plan.source, revision: plan.revision?.id, sha256: await sha256File(path) };
    await context.effects.writeFile(originFileIn(home, name), formatRecord({ origin }));
    await placeCopy(context.effects, path, join(distdir, name));
  }
  if (!artifacts.some(({ name }) => parseReleasedFile(project.prefix, name)))
    context.log.warn(
      `No tarball is named ${project.prefix}-VERSION, so set 'prefix' in release.conf before you publish`,
    );
}

export async function dist(context: CommandContext): Promise<void> {
  const { project } = await findProject(context, choicesOf(context));
  const source = await openProjectSource(project);
  const distdir = project.settings.path('distdir');
  if (!distdir) throw project.settings.missing('distdir', 'the folder for new tarballs');
  const revision = await source.head(project.choices.branch);
  await warnOfUncommitted(project);
  const plan = { mode: 'dist', version: '', source: source.location, revision } as const;
  const job = await runOnce(project, homeIn(distdir, project), plan);
  await context.effects.perform(`put the tarballs in ${distdir}`, () => deliver(job, distdir));
  reportResult(context, job);
}
