import { splitNul, type Context, type RefUpdate, type Repository, type TreeEntry } from '@gbp-ts/core';
import { areAttributesDefused, defuseAttributes, shipsAttributes } from '@gbp-ts/core/gitattributes';

export interface HistoryChange {
  readonly updates: readonly RefUpdate[];
  /** For the reflog. */
  readonly reason: string;
  /** The imported files, or at least each `.gitattributes` among them. */
  readonly files: readonly TreeEntry[];
  /** A branch to check out in place of the current one. */
  readonly switchTo?: string | undefined;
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

  // The refs go first: their old values are checked, so the loser of a race stops before it touches a file.
  await effects.updateRefs(change.updates, change.reason);
  let checkedOut = head;
  if (shipsAttributes(change.files) && !areAttributesDefused(repository)) {
    log.info(
      "Upstream ships .gitattributes: defusing them in .git/info/attributes, so that git changes no file's bytes",
    );
    if (head && !repository.bare) {
      checkedOut = await withoutConvertedFiles(repository, head);
      await effects.updateWorkTree(head, checkedOut);
    }
    await defuseAttributes(context);
  }
  if (repository.bare) return;
  if (target && target !== checkedOut) await effects.updateWorkTree(checkedOut, target);
  if (change.switchTo && change.switchTo !== current) await effects.setHead(change.switchTo);
}
