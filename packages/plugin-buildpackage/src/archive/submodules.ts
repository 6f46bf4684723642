import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { GbpError, splitNul, type Context } from '@gbp-ts/core';
import { inSubmodule, type ArchivePart } from './git-archive.ts';

export const submoduleMode = '160000';

/** The submodules that a submodule has, or nothing if its commit is not here. */
async function readInner(context: Context<unknown>, id: string, path: string): Promise<Submodule[] | undefined> {
  const place = inSubmodule(context, path);
  if (!existsSync(join(place.cwd, '.git'))) return undefined;
  const git = context.repository.startGit(['ls-tree', '-r', '-z', id], { ...place, stdin: 'ignore', check: false });
  const [listing, { exitCode }] = await Promise.all([buffer(git.stdout), git.done]);
  if (exitCode !== 0) return undefined;
  return splitNul(listing).flatMap((record) => {
    const [, mode, commit = '', name = ''] = /^(\d+) \w+ (\w+)\t([^]*)/.exec(String(record)) ?? [];
    return mode === submoduleMode ? [{ id: commit, submodule: join(path, name) }] : [];
  });
}

export type Submodule = Required<ArchivePart>;

async function withInner(context: Context<unknown>, part: Submodule): Promise<Submodule[]> {
  const { id, submodule } = part;
  let inner = await readInner(context, id, submodule);
  if (!inner) {
    const update = ['submodule', 'update', '--init', '--recursive', '--no-fetch'];
    await context.effects.run('git', update, { cwd: context.repository.root, live: true });
    inner = await readInner(context, id, submodule);
  }
  if (inner) return [part, ...(await expand(context, inner))];
  throw new GbpError(
    'submodule-missing',
    `The commit ${id} of the submodule '${submodule}' is not here`,
    'Fetch it in that submodule. If the current branch lacks the submodule, clone it to that path.',
  );
}

async function expand(context: Context<unknown>, submodules: readonly Submodule[]): Promise<Submodule[]> {
  const all: Submodule[] = [];
  for (const submodule of submodules) all.push(...(await withInner(context, submodule)));
  return all;
}

/**
 * A tree's submodules, each followed by its own. They are set up only if a commit is missing.
 * @param base Where the tree is in the work tree.
 */
export async function listSubmodules(context: Context<unknown>, tree: string, base = ''): Promise<Submodule[]> {
  const links = (await context.repository.listTree(tree)).filter(({ mode }) => mode === submoduleMode);
  return expand(
    context,
    links.map(({ id, path }) => ({ id, submodule: join(base, String(path)) })),
  );
}
