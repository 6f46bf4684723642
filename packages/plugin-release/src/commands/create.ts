import { GbpError, isDirectory, usageError } from '@gbp-ts/core';
import { checkOnly, exclusively, runOnce, startOrContinue } from '../pipeline/execute.ts';
import type { Plan } from '../pipeline/job.ts';
import { reportResult } from '../pipeline/report.ts';
import { readUnfinished, requireReplaceable } from '../pipeline/unfinished.ts';
import { draftPlan, settlePlan } from '../plan/create.ts';
import { chooseVersion } from '../plan/version.ts';
import { choicesOf, type CommandContext } from '../project/choices.ts';
import { homesOf, projectFolder } from '../project/places.ts';
import { openProjectSource, warnOfUncommitted, type Project } from '../project/project.ts';
import { findProject } from '../project/select.ts';
import type { Source } from '../vcs/types.ts';
import { planBump } from '../version/bump.ts';
import type { Level } from '../version/forms.ts';
import { warnOfOtherTags } from '../version/tags.ts';

function requireFolder(project: Project): void {
  const folder = projectFolder(project);
  if (!folder?.mustExist || isDirectory(folder.path)) return;
  throw new GbpError(
    'project-folder-missing',
    `The folder ${folder.path} must exist before ${project.name} can be released`,
    "Make it, writable by those who may release, or set 'reldir' in release.conf to another root.",
  );
}

/** Commits the next version, once the release is known to be able to run. Returns that version. */
async function bump(project: Project, source: Source, home: string, level: Level | 'auto'): Promise<string> {
  const { context, choices } = project;
  const unfinished = readUnfinished(home);
  if (unfinished?.state.choices.bump === level) {
    const { revision, version } = unfinished.state.plan;
    if (choices['force-tag'] ?? revision?.id === (await source.head(choices.branch)).id) return version;
  }
  const next = await planBump(project, source, level);
  context.log.info(`The version is ${next.version}`);
  const plan = { ...(await draftPlan(project, source, home, next.version)), isBumpPending: true };
  if (unfinished) requireReplaceable(project, unfinished, plan);
  if (!context.effects.dryRun) await checkOnly(project, home, plan);
  await next.commit();
  return next.version;
}

function requireBumpAlone({ choices }: Project, given: string | undefined): void {
  const others = { [given ?? '']: given, '--snapmode': choices.snapmode, '--test-only': choices['test-only'] };
  const [other] = Object.entries(others).find(([, value]) => value) ?? [];
  if (choices.bump && other)
    throw usageError('release create', `--bump chooses a new version to commit, so leave out ${other}`);
}

export async function create(context: CommandContext): Promise<void> {
  const { project, version: given } = await findProject(context, choicesOf(context), true);
  if (project.settings.get('script'))
    throw project.settings.invalid('script', `A script is not built: run 'gbp release publish ${project.name}'.`);
  requireBumpAlone(project, given);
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
    if (!begun && !project.choices.snapmode) await warnOfOtherTags(project, source);
    const level = project.choices.bump;
    const version = level
      ? await bump(project, source, home, level)
      : await chooseVersion(project, source, given, begun?.isSnapshot ? undefined : begun);
    const draft = async (earlier?: Plan): Promise<Plan> => ({
      ...(await draftPlan(project, source, home, version, earlier)),
      ...(level && context.effects.dryRun && { isBumpPending: true }),
    });
    const plan = await draft(begun);
    const settle = async (): Promise<Plan> => settlePlan(project, source, begun ? await draft() : plan);
    reportResult(context, await startOrContinue(project, home, plan, settle));
  });
}
