import type { Commit } from '@gbp-ts/core';
import { tagToVersion } from '@gbp-ts/core/version';
import type { DchContext } from '../options.ts';

interface Import {
  readonly commit: Commit;
  /** The release in upstream's own history. */
  readonly upstream: string;
}

/** Tells the commits of `gbp import-orig` by their message. */
function importTest({ config }: DchContext): (commit: Commit) => boolean {
  const [opening = ''] = (config.get('import-orig', 'import-msg')?.value ?? '').split('%(', 1);
  return ({ message }) =>
    /^(New|Imported) upstream version /i.test(message) || (opening !== '' && message.startsWith(opening));
}

/** The imports that `--upstream-vcs-tag` tied to upstream's history, the oldest first. */
async function findImports(context: DchContext, range: readonly Commit[]): Promise<Import[]> {
  const { repository, options } = context;
  const named = range.filter(importTest(context));
  const ids = new Set(named.length > 0 ? range.map(({ id }) => id) : []);
  const candidates = named.filter(({ parents }) => ids.has(parents.at(-1) ?? ''));
  if (candidates.length === 0) return [];
  const tags = (await repository.refs('refs/tags')).map(({ name, target }) => ({ tag: name.slice(10), target }));
  const targets = (test: (tag: string) => boolean): Set<string> =>
    new Set(tags.filter(({ tag }) => test(tag)).map(({ target }) => target));
  const imported = targets((tag) => tagToVersion(options['upstream-tag'], tag) !== undefined);
  const foreign = targets((tag) => tagToVersion(options['debian-tag'], tag) === undefined);
  return candidates.reverse().flatMap((commit) => {
    const upstream = commit.parents.at(-1) ?? '';
    // The first import has upstream's commit as its only parent, so there only upstream's tag shows what it is.
    const tied = commit.parents.length > 1 || (foreign.has(upstream) && !imported.has(upstream));
    return imported.has(commit.id) && tied ? [{ commit, upstream }] : [];
  });
}

/**
 * Puts each import in the place of the upstream commits that came with it.
 * @param range Every commit since the start, the newest first.
 * @param chosen Those of them that the user's filters let through.
 */
export async function collapseImports(
  context: DchContext,
  range: readonly Commit[],
  chosen: readonly Commit[],
): Promise<Commit[]> {
  const imports = await findImports(context, range);
  if (imports.length === 0) return [...chosen];
  const parents = new Map(range.map((commit) => [commit.id, commit.parents]));
  const standIns = new Map<string, Commit>();
  for (const { commit, upstream } of imports) {
    const queue = [upstream];
    for (const id of queue) {
      if (standIns.has(id) || !parents.has(id)) continue;
      standIns.set(id, commit);
      queue.push(...(parents.get(id) ?? []));
    }
  }
  const replaced = chosen.map((commit) => standIns.get(commit.id) ?? commit);
  return [...new Map(replaced.map((commit) => [commit.id, commit])).values()];
}
