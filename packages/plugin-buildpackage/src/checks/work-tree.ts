import { explainChanges, GbpError, requireDebianBranch, throwProblems, type Context } from '@gbp-ts/core';
import type { TagOptions } from '../options/tag.ts';
import { flag, flagPrefix } from '../wording.ts';

export async function checkBranch(context: Context<TagOptions>): Promise<void> {
  if (context.options['ignore-branch'] || context.options['ignore-new']) return;
  await requireDebianBranch(context, flagPrefix(context));
}

export async function checkWorkTree(context: Context<TagOptions>): Promise<void> {
  if (context.options['ignore-new']) return;
  const { repository } = context;
  const forOwnChanges = `Commit or stash them, or pass ${flag(context, 'ignore-new')}.`;
  const findings = await explainChanges(repository, await repository.status(), forOwnChanges);
  throwProblems(
    findings.map(({ cause, message, remedy }) =>
      cause === 'patches'
        ? new GbpError('patches-applied', message, remedy)
        : new GbpError('unclean-tree', message, remedy),
    ),
  );
}
