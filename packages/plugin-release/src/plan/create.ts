import { existsSync } from 'node:fs';
import { GbpError } from '@gbp-ts/core';
import type { Plan } from '../pipeline/job.ts';
import { projectFolder } from '../project/places.ts';
import { warnOfUncommitted, type Project } from '../project/project.ts';
import { recordFileIn } from '../published/records.ts';
import { requireNoBackup, treeIn } from '../published/tree.ts';
import { tagTaken } from '../vcs/common.ts';
import { warnIfBehind } from '../vcs/git-remote.ts';
import { canTag } from '../vcs/open.ts';
import type { Source } from '../vcs/types.ts';
import { isPrerelease } from '../version/forms.ts';
import { isOutdated, publishedVersions } from '../version/history.ts';
import { tagOf } from '../version/tags.ts';
import { ask } from './questions.ts';

/** The system and processor, as in `Linux-x86_64`. Debian's uname calls every processor 'unknown'. */
async function platformName({ context }: Project): Promise<string> {
  const { text } = await context.run('uname', ['-s', '-p']);
  const name = text.endsWith('unknown') ? (await context.run('uname', ['-s', '-m'])).text : text;
  return name.replace(/[^\w.]+/g, '-');
}

function isReleased(project: Project, home: string, plan: Plan): boolean {
  const folder = projectFolder(project);
  const label = [plan.version, plan.platform].filter(Boolean).join('-');
  return existsSync(folder ? treeIn(folder.path, plan) : recordFileIn(home, label));
}

/** Which sources are released, and what becomes of the tag. */
async function chooseSources(project: Project, source: Source, plan: Plan): Promise<Pick<Plan, 'revision' | 'tag'>> {
  const { choices } = project;
  if (plan.isSnapshot || !canTag(source)) return { revision: await source.head(choices.branch) };
  const name = await tagOf(project, source, plan.version);
  const tagged = await source.findTag(name);
  const moves = choices['force-tag'] ?? plan.overrides;
  const keeps = !moves && (choices.tag === false || plan.overrides);
  if (keeps && tagged) return { revision: tagged, tag: { name, action: 'keep' } };
  if (choices.tag === false && !moves && plan.mode === 'create') {
    throw new GbpError(
      'release-tag-missing',
      `There is no tag '${name}' in ${source.location}`,
      'To have it made, pass -create, or leave out --no-tag.',
    );
  }
  const revision = await source.head(choices.branch);
  return { revision, tag: { name, action: tagged?.id === revision.id ? 'keep' : moves ? 'move' : 'make' } };
}

/**
 * What `create` would release now. It asks and refuses nothing about an earlier release: `settlePlan` does.
 * @param begun An unfinished release, whose own published files are no earlier release.
 */
export async function draftPlan(
  project: Project,
  source: Source,
  home: string,
  version: string,
  begun?: Plan,
): Promise<Plan> {
  const { choices } = project;
  const named: Plan = {
    mode: choices['test-only'] ? 'test' : 'create',
    version,
    platform: choices.arch ? await platformName(project) : undefined,
    isSnapshot: choices.snapmode ?? false,
    source: source.location,
  };
  const overrides =
    begun?.version === version ? begun.overrides : !named.isSnapshot && isReleased(project, home, named);
  const plan = { ...named, overrides };
  return { ...plan, ...(await chooseSources(project, source, plan)) };
}

async function confirmOverride(project: Project, plan: Plan): Promise<void> {
  const { context, choices, name } = project;
  const folder = projectFolder(project);
  if (folder) requireNoBackup(folder.path, plan);
  const moves = plan.tag?.action === 'move' ? ` and move the tag '${plan.tag.name}'` : '';
  const question = `${name} ${plan.version} is already released. Override it${moves}? (yes/no)`;
  if (choices.override || /^y(es)?$/i.test(await ask(context, question, 'no'))) return;
  throw new GbpError(
    'already-released',
    `${name} ${plan.version} is already released`,
    `Choose another version, as --bump patch does, or pass --override to replace it${moves}.`,
  );
}

/** Refuses a new release that would take an earlier one's folder or tag unasked. */
export async function settlePlan(project: Project, source: Source, plan: Plan): Promise<Plan> {
  if (plan.overrides) await confirmOverride(project, plan);
  if (plan.tag?.action === 'make' && canTag(source) && (await source.findTag(plan.tag.name)))
    throw tagTaken(plan.tag.name, source.location, ' (as --bump patch does)');
  if (!plan.tag && !plan.isSnapshot) project.context.log.info(`No tag is made in ${source.location}`);
  await warnOfUncommitted(project);
  if (project.choices.tag !== false || plan.isSnapshot) await warnIfBehind(source, project.choices.branch);
  if (isPrerelease(plan.version) && project.choices.latest)
    project.context.log.warn('A pre-release never becomes the latest');
  return plan.isSnapshot
    ? plan
    : { ...plan, isOutdated: isOutdated(project, plan.version, publishedVersions(project)) };
}
