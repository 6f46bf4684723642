import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { resolvedTree } from './conflict.ts';
import type { UpdateContext } from './options.ts';
import type { Imported } from './record.ts';

/** Outside the format 3.0 (quilt), the import is a git merge, which may itself conflict. */
export const isMerging = ({ repository }: UpdateContext): boolean => existsSync(join(repository.gitDir, 'MERGE_HEAD'));

export async function forgetMerge(context: UpdateContext): Promise<void> {
  if (isMerging(context)) await context.effects.run('git', ['merge', '--quit'], { cwd: context.repository.root });
}

/** Commits the merge that the user has resolved. The branch moves through `effects`, so that undo knows of it. */
export async function concludeMerge(context: UpdateContext, branch: string, imported: Imported): Promise<void> {
  const { repository, effects } = context;
  if ((await repository.resolveCommit('MERGE_HEAD')) !== imported.commit) return;
  const ref = `refs/heads/${branch}`;
  const from = (await repository.resolve(ref)) ?? '';
  if (!(await repository.isAncestor(imported.commit, from))) {
    const [tree, message] = [await resolvedTree(context), `Merge tag '${imported.tag}'\n`];
    const to = await repository.writeCommit({ tree, parents: [from, imported.commit], message });
    await effects.updateRefs([{ ref, from, to }], `update: merge ${imported.tag}`);
    // The files are there already. This is how undo learns of them.
    await effects.updateWorkTree(from, to);
  }
  await forgetMerge(context);
}
