import type { Context } from '@gbp-ts/core';
import { gather } from '../checks/gather.ts';
import { checkBranch, checkWorkTree } from '../checks/work-tree.ts';
import type { TagOptions } from '../options/tag.ts';
import type { TagResult } from '../results/types.ts';
import { workTreeSubject } from '../subject.ts';
import { createTag, finishTag, nothingBuilt } from '../tag/create.ts';
import { planTag } from '../tag/plan.ts';

export async function run(context: Context<TagOptions>): Promise<TagResult> {
  const { repository } = context;
  const [, , plan] = await gather(
    checkBranch(context),
    checkWorkTree(context),
    workTreeSubject(repository).then((subject) => planTag(context, subject)),
  );
  await createTag(context, plan, nothingBuilt);
  await finishTag(context, plan);
  return plan.event;
}
