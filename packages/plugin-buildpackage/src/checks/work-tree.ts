import { join } from 'node:path';
import {
  decodeText,
  GbpError,
  listSome,
  lstatIfPresent,
  readIfPresent,
  requireCleanTree,
  requireDebianBranch,
  throwProblems,
  type Context,
  type StatusEntry,
} from '@gbp-ts/core';
import type { TagOptions } from '../options/tag.ts';
import { flag, flagPrefix } from '../wording.ts';

export async function checkBranch(context: Context<TagOptions>): Promise<void> {
  if (context.options['ignore-branch'] || context.options['ignore-new']) return;
  await requireDebianBranch(context, flagPrefix(context));
}

/** Quilt and dpkg-source keep a copy of each file that a patch touches, in `.pc/PATCH/`. */
function isFromPatches(root: string, patches: readonly string[], { path }: StatusEntry): boolean {
  const backupOf = (patch: string): Buffer => Buffer.concat([Buffer.from(join(root, '.pc', patch, '/')), path]);
  return String(path).startsWith('.pc/') || patches.some((patch) => lstatIfPresent(backupOf(patch)));
}

export async function checkWorkTree(context: Context<TagOptions>): Promise<void> {
  if (context.options['ignore-new']) return;
  const { repository } = context;
  const remedy = `Commit or stash them, or pass ${flag(context, 'ignore-new')}.`;
  const applied = readIfPresent(join(repository.root, '.pc/applied-patches'));
  // A repository that commits `.pc` keeps its patches applied on purpose.
  if (!applied?.length || (await repository.resolve('HEAD:.pc'))) return requireCleanTree(repository, remedy);

  const patches = decodeText(applied).split('\n').filter(Boolean);
  const changes = await repository.status();
  const own = changes.filter((change) => !isFromPatches(repository.root, patches, change));
  const stillApplied = new GbpError(
    'patches-applied',
    `Patches are still applied, as a failed build or quilt leaves them: ${listSome(patches)}`,
    'Unapply them: dpkg-source --after-build --unapply-patches .\nThat also drops any edits of yours to the patched files.',
  );
  const otherChanges = new GbpError(
    'unclean-tree',
    `The work tree has uncommitted changes: ${listSome(own.map(({ path }) => path))}`,
    remedy,
  );
  throwProblems([...(own.length < changes.length ? [stillApplied] : []), ...(own.length > 0 ? [otherChanges] : [])]);
}
