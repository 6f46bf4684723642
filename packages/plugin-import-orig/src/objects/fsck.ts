import { join } from 'node:path';
import type { Context } from '@gbp-ts/core';
import { storeTrees, type BuiltTree } from './trees.ts';

/** What `git fsck` has against a tree, or against a file such as `.gitmodules`. */
export interface Objection {
  readonly id: string;
  readonly reason: string;
}

/** Whether some file system could take a name in it for one of git's own: HFS+ skips characters, NTFS has short names. */
const isDoubtful = ({ names }: BuiltTree): boolean =>
  names.some((name) => /\.git(modules|attributes|\b)|~\d/i.test(name.replace(/[^ -~]/g, '')));

/** Asks git about trees whose blobs it has. They stay out of the repository, where even unreachable ones would count. */
export async function findObjection(
  context: Context<unknown>,
  trees: readonly BuiltTree[],
): Promise<Objection | undefined> {
  const { repository, effects } = context;
  const doubtful = trees.filter(isDoubtful);
  if (doubtful.length === 0) return undefined;
  const scratch = effects.temporaryDirectory();
  const env = { GIT_OBJECT_DIRECTORY: scratch };
  await storeTrees(context, doubtful, new Set(), env);
  const input = doubtful.map(({ id }) => `${id}\n`).join('');
  const { text } = await repository.git(['pack-objects', '-q', '--window=0', join(scratch, 'trees')], { env, input });
  const check = ['index-pack', '--fsck-objects', '-o', join(scratch, 'check.idx'), join(scratch, `trees-${text}.pack`)];
  const { stdout, stderr } = await repository.git(check, { check: false });
  const [, id, reason] = /^error: object ([\da-f]+): (.*)/m.exec(stderr) ?? [];
  if (id && reason) return { id, reason };
  // Git lists each `.gitmodules` that it could not find, and it has all the files.
  const directory = trees.find((tree) => stdout.includes(tree.id));
  return directory && { id: directory.id, reason: 'gitmodulesBlob: it is a directory' };
}
