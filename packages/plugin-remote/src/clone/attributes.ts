import { readableBranch, type TreeEntry } from '@gbp-ts/core';
import { attributeFiles, defuseAttributes, readConversions } from '@gbp-ts/core/gitattributes';
import { changeWithGit } from '../branches.ts';
import type { CloneContext } from '../options.ts';

/** Those of the files that came from upstream, as far as the clone shows it. */
async function upstreamsOwn({ repository, options }: CloneContext, files: readonly TreeEntry[]): Promise<TreeEntry[]> {
  const outside = files.filter(({ path }) => !String(path).startsWith('debian/'));
  if (outside.length === 0 || String(await repository.readFile('HEAD', 'debian/source/format')).includes('native'))
    return [];
  const branch = await readableBranch(repository, options['upstream-branch']);
  const base = branch && (await repository.mergeBase('HEAD', branch.id));
  return base ? repository.listTree(base) : outside;
}

/** Keeps the tree's attributes from changing its files. The packager's filters stay on. */
export async function protectFiles(context: CloneContext): Promise<void> {
  const { repository, options } = context;
  const wish = options['defuse-gitattributes'];
  if (wish === 'off') return;
  const files = (await repository.resolve('HEAD')) ? attributeFiles(await repository.listTree('HEAD')) : [];
  if (files.length === 0 && wish === 'auto') return;
  const { filter } = await readConversions(repository, await upstreamsOwn(context, files));
  await defuseAttributes(context, filter ? 'debian' : 'all');
  if (files.length === 0) return;
  // Git has converted files on checkout. Without their timestamps in the index, it compares and rewrites them.
  await changeWithGit(context, ['read-tree', 'HEAD']);
  await changeWithGit(context, ['checkout-index', '--all', '--force', '--index']);
}
