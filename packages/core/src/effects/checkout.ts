import { isUtf8 } from 'node:buffer';
import { join } from 'node:path';
import { GbpError } from '../errors.ts';
import { withProgress } from '../log/progress.ts';
import { leanReading } from '../repository/git.ts';
import { emptyTree } from '../repository/open.ts';
import { bytesOf, keyOf, listPaths, nameOf, onDisk, statFile } from '../repository/path-states.ts';
import type { Changing } from './git-changes.ts';

/** How git says that it has not begun a checkout. */
const refusal = /not uptodate|would be (overwritten|removed)|would lose|resolve your current|index\.lock': File exists/;

/** Git gives each worker the same number of files, however large, so more workers than cores end sooner. */
function checkoutSettings(): string[] {
  const workers = Math.min(2 * process.getBuiltinModule('node:os').availableParallelism(), 16);
  return ['-c', `checkout.workers=${workers}`, '-c', 'checkout.thresholdForParallelism=500', ...leanReading];
}

/** `a` and `a/b` for `a/b/c`. */
function parentsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/**
 * Git spares untracked files, but not ignored ones. So those in the way of a checkout are copied first.
 * Returns the files among them that give way to a file of the same name.
 */
export async function rescueIgnored(
  { repository, journal, log }: Changing,
  from: string,
  to: string,
): Promise<string[]> {
  const ignored = await listPaths(repository, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard']);
  if (ignored.length === 0) return [];
  const added = (await repository.diffTrees(from, to)).flatMap(({ before, after }) => (after && !before ? after : []));
  // A submodule takes a directory as it finds it.
  const files = new Set(added.filter(({ mode }) => mode !== '160000').map(({ path }) => keyOf(path)));
  const directories = new Set([...files].flatMap(parentsOf));
  const isReplaced = (key: string): boolean => [key, ...parentsOf(key)].some((place) => files.has(place));
  // Git lists a nested repository as one name, with a slash at its end.
  const nested = ignored.filter((key) => key.endsWith('/') && !isReplaced(key));
  const inTheWay = ignored.filter((key) => directories.has(key) || isReplaced(key));
  const within = (key: string): boolean => nested.some((top) => key.startsWith(top));
  const [innerFiles, innerDirectories] = [[...files].filter(within), [...directories].filter(within)];
  if (inTheWay.length + innerFiles.length === 0) return [];

  const rescue = new (await import('./undo/rescue.ts')).Rescue(journal.stateDirectory);
  for (const key of innerDirectories) rescue.keepFile(repository, key);
  for (const key of [...inTheWay, ...innerFiles]) rescue.keep(onDisk(repository, key), nameOf(key));
  rescue.report(log);
  return [...inTheWay, ...innerFiles].filter((key) => files.has(key) && statFile(repository, key));
}

/** What the user has changed already, for an undo to leave alone. */
async function localChanges({ repository }: Changing, from: string): Promise<{ edited: string[]; deleted: string[] }> {
  // Otherwise a file that was only touched or copied would count as changed.
  await repository.git(['update-index', '-q', '--refresh'], { check: false });
  const edited = await listPaths(repository, ['diff-index', '-z', '--name-only', '--ignore-submodules', from, '--']);
  return { edited, deleted: edited.length > 0 ? await listPaths(repository, ['ls-files', '-z', '--deleted']) : [] };
}

export async function updateWorkTree(changing: Changing, source: string | undefined, target: string): Promise<void> {
  const { repository, journal, log } = changing;
  const [from, to] = await Promise.all([
    source ? repository.resolve(source) : emptyTree(repository),
    repository.resolve(target),
  ]);
  if (!from || !to) throw new TypeError(`Cannot resolve '${String(source)}' or '${target}'`);
  if (from === to) return;
  const refreshed = localChanges(changing, from);
  // An undo must wait for the lock that the refresh holds.
  const [branch, head, local, overwritten] = await Promise.all([
    repository.currentBranch(),
    repository.resolve('HEAD'),
    refreshed,
    rescueIgnored(changing, from, to),
  ]).finally(() => refreshed);
  // As a step of its own, an undo brings it back.
  for (const key of overwritten) if (isUtf8(bytesOf(key))) changing.files.remove(join(repository.root, nameOf(key)));
  const mark = journal.size;
  journal.append({ kind: 'tree', root: repository.root, branch, head, from, to, ...local, time: journal.now() });
  const args = [...checkoutSettings(), 'read-tree', '-m', '-u', from, to];
  const { exitCode, stderr } = await withProgress(log, 'Checking out', () => repository.git(args, { check: false }));
  if (exitCode === 0) {
    journal.append({ kind: 'done' });
    return;
  }
  if (refusal.test(stderr)) journal.truncate(mark);
  throw new GbpError(
    'work-tree-not-updated',
    `Cannot update the work tree: ${stderr.trim()}`,
    'Commit, stash or move away the files that git names, and run the command again.',
  );
}
