import { GbpError, isDirectory } from '@gbp-ts/core';
import { exclusively, runOnce, startOrContinue } from '../pipeline/execute.ts';
import type { Plan } from '../pipeline/job.ts';
import { reportResult } from '../pipeline/report.ts';
import { readUnfinished } from '../pipeline/unfinished.ts';
import { draftPlan, settlePlan } from '../plan/create.ts';
import { chooseVersion } from '../plan/version.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { homesOf, projectFolder } from '../project/places.ts';
import { openProjectSource, warnOfUncommitted, type Project } from '../project/project.ts';
import { findProject } from '../project/select.ts';

function requireFolder(project: Project): void {
  const folder = projectFolder(project);
  if (!folder?.mustExist || isDirectory(folder.path)) return;
  throw new GbpError(
    'project-folder-missing',
    `The folder ${folder.path} must exist before ${project.name} can be released`,
    "Make it, writable by those who may release, or set 'reldir' in release.conf to another root.",
  );
}

export async function create(context: CommandContext): Promise<void> {
  const { project, version: given } = await findProject(context, choicesOf(context), true);
  if (project.settings.get('script'))
    throw project.settings.invalid('script', `A script is not built: run 'gbp release publish ${project.name}'.`);
  const source = await openProjectSource(project);
  const [home = ''] = homesOf(project);

  if (project.choices['test-only']) {
    const plan = await draftPlan(project, source, home, await chooseVersion(project, source, given));
    await warnOfUncommitted(project);
    reportResult(context, await runOnce(project, home, plan));
    return;
  }
  requireFolder(project);
  await exclusively(project, home, 'create', async () => {
    const begun = readUnfinished(home)?.state.plan;
    const version = await chooseVersion(project, source, given, begun?.isSnapshot ? undefined : begun?.version);
    const plan = await draftPlan(project, source, home, version, begun);
    const settle = async (): Promise<Plan> =>
      settlePlan(project, source, begun ? await draftPlan(project, source, home, version) : plan);
    reportResult(context, await startOrContinue(project, home, plan, settle));
  });
}
