import type { Context, Environment } from '@gbp-ts/core';
import type { BuildResult } from '../builders/types.ts';
import type { TagOptions } from '../options/tag.ts';
import { unfinishedTags, type TagPlan } from './plan.ts';

export const nothingBuilt: BuildResult = { changesFile: undefined, files: [] };

async function writeTag(context: Context<TagOptions>, { event, message, previous }: TagPlan): Promise<void> {
  const { options, repository, effects, log } = context;
  const { tag: name, commit: target } = event;
  const what = `${target.slice(0, 7)} as ${name}${options['sign-tags'] ? ', with a signature' : ''}`;
  await effects.perform(`tag ${what}`, async () => {
    log.info(`Tagging ${what}`);
    const id = await repository.writeTag({ name, target, message, sign: options['sign-tags'], keyId: options.keyid });
    await unfinishedTags(context).write(name, id);
    await effects.updateRefs([{ ref: `refs/tags/${name}`, from: previous, to: id }], `tag ${name}`);
  });
}

/** The tag stays if its hook fails, since the hook may have published it. The next run then goes on with that tag. */
export async function createTag(
  context: Context<TagOptions>,
  plan: TagPlan,
  built: BuildResult,
  hookEnv: Environment = {},
): Promise<void> {
  const { tag, commit, branch = '(no branch)' } = plan.event;
  await context.emit('buildpackage:pretag', { ...plan.event, ...built });
  if (plan.resumed) context.log.info(`Keeping the tag ${tag}, which an unfinished run made`);
  else await writeTag(context, plan);
  const env = { ...hookEnv, GBP_TAG: tag, GBP_BRANCH: branch, GBP_SHA1: commit };
  await context.emit('buildpackage:posttag', { ...plan.event, cwd: context.repository.root, env });
}

/** From now on, the tag counts as one that exists. */
export function finishTag(context: Context<unknown>, { event }: TagPlan): Promise<void> {
  return unfinishedTags(context).forget(event.tag);
}
