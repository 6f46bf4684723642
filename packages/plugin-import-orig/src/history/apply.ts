import { join } from 'node:path';
import { splitNul, type Context, type RefUpdate, type Repository, type TreeEntry } from '@gbp-ts/core';
import { areAttributesDefused, defuseAttributes, keptFilters, readConversions } from '@gbp-ts/core/gitattributes';
import { reliesOnFilters } from '../objects/own-filters.ts';

export interface HistoryChange {
  readonly updates: readonly RefUpdate[];
  /** For the reflog. */
  readonly reason: string;
  /** The imported files, or at least each `.gitattributes` among them. */
  readonly files: readonly TreeEntry[];
  /** A branch to check out in place of the current one. */
  readonly switchTo?: string | undefined;
  /** The current branch moves as `git merge` would move it. */
  readonly isMerge?: boolean;
}

/** The commit's tree less the files that attributes converted on checkout. Once defused, git would call them edited. */
async function withoutConvertedFiles(repository: Repository, head: string): Promise<string> {
  const [lineEnds, expanded] = await Promise.all([
    repository.git(['ls-files', '-z', '--eol']),
    repository.git(['ls-files', '-z', ':(attr:ident)']),
  ]);
  const converted = splitNul(lineEnds.stdout)
    .filter((record) => !/^i\/(\S*) +w\/\1 /.test(record.toString('latin1')))
    .map((record) => record.subarray(record.indexOf('\t') + 1));
  const removals = [...converted, ...splitNul(expanded.stdout)].map((path) => ({ path, mode: '0', id: '' }));
  return removals.length > 0 ? repository.writeTree(head, removals) : head;
}

/** A repository is often started in the unpacked sources. Git would refuse to check out over them, though they match. */
async function removeIdenticalFiles({ repository, effects }: Context<unknown>, commit: string): Promise<void> {
  const untracked = splitNul((await repository.git(['ls-files', '-z', '--others'])).stdout).map(String);
  if (untracked.length === 0) return;
  const env = { GIT_INDEX_FILE: join(effects.temporaryDirectory(), 'index') };
  await repository.git(['-c', 'core.splitIndex=false', 'read-tree', commit], { env });
  await repository.git(['-c', 'core.splitIndex=false', 'update-index', '-q', '--refresh'], { env, check: false });
  const list = async (...args: string[]): Promise<Set<string>> =>
    new Set(splitNul((await repository.git([...args, '-z'], { env })).stdout).map(String));
  const [incoming, differing] = await Promise.all([list('ls-files'), list('diff-files', '--name-only')]);
  for (const path of untracked) {
    if (incoming.has(path) && !differing.has(path)) await effects.remove(join(repository.root, path));
  }
}

/**
 * Moves the refs in one step, and takes the index and work tree along if the current branch is among them.
 * Call it inside a transaction.
 */
export async function applyHistory(context: Context<unknown>, change: HistoryChange): Promise<void> {
  const { repository, effects, log } = context;
  const [current, head] = await Promise.all([repository.currentBranch(), repository.resolve('HEAD')]);
  const branch = `refs/heads/${change.switchTo ?? current ?? ''}`;
  const moved = change.updates.find(({ ref }) => ref === branch)?.to;
  const target = moved ?? (change.switchTo ? await repository.resolve(branch) : head);

  // With nothing checked out yet, HEAD can lead. After a kill, the next run then knows what to check out.
  if (!head && change.switchTo && !repository.bare) await effects.setHead(change.switchTo);
  let checkedOut = head;
  const shipped = await readConversions(repository, change.files);
  const filter = shipped.filter && !(await reliesOnFilters(repository));
  if (shipped.any && (!areAttributesDefused(repository) || (filter && keptFilters(repository) === 'all'))) {
    log.info(
      "Upstream ships .gitattributes: defusing them in .git/info/attributes, so that git changes no file's bytes",
    );
    if (head && !repository.bare) {
      checkedOut = await withoutConvertedFiles(repository, head);
      await effects.updateWorkTree(head, checkedOut);
    }
    await defuseAttributes(context, filter ? 'debian' : 'all');
  }
  // After a kill past this point the next run completes the checkout, so the attributes must be right by now.
  await effects.updateRefs(change.updates, change.reason);
  if (repository.bare) return;
  if (target && !head) await removeIdenticalFiles(context, target);
  if (target && target !== checkedOut)
    await effects.updateWorkTree(checkedOut, target, { merge: change.isMerge === true });
  if (head && change.switchTo && change.switchTo !== current) await effects.setHead(change.switchTo);
}
