import { GbpError } from '../errors.ts';
import type { Logger } from '../log/logger.ts';
import { requireValidRef } from '../repository/checks.ts';
import { leanReading } from '../repository/git.ts';
import { emptyTree } from '../repository/open.ts';
import type { Repository } from '../repository/types.ts';
import { rescueIgnored } from './ignored-files.ts';
import type { Journal } from './journal.ts';
import type { CommitRequest, RefUpdate } from './types.ts';

export const literalPaths = { GIT_LITERAL_PATHSPECS: '1' };

/** How git says that it has not begun a checkout. */
const refusal = /not uptodate|would be (overwritten|removed)|would lose|resolve your current|index\.lock': File exists/;

/** Git gives each worker the same number of files, however large, so more workers than cores end sooner. */
function checkoutSettings(): string[] {
  const workers = Math.min(2 * process.getBuiltinModule('node:os').availableParallelism(), 16);
  return ['-c', `checkout.workers=${workers}`, '-c', 'checkout.thresholdForParallelism=500', ...leanReading];
}

export function refCommands(repository: Repository, updates: readonly RefUpdate[]): string {
  const absent = emptyTree(repository).replace(/./g, '0');
  const commands = updates.map(({ ref, from, to }) => `update ${ref} ${to ?? absent} ${from ?? absent}\n`);
  // Without these words, input cut short by a kill would be applied as far as it got.
  return `start\n${commands.join('')}commit\n`;
}

export async function updateRefs(
  repository: Repository,
  journal: Journal,
  updates: readonly RefUpdate[],
  reason: string,
): Promise<void> {
  for (const { ref } of updates) requireValidRef(ref);
  const mark = journal.size;
  journal.append({ kind: 'refs', root: repository.root, updates });
  const input = refCommands(repository, updates);
  const result = await repository.git(['update-ref', '-m', `gbp: ${reason}`, '--stdin'], { input, check: false });
  if (result.exitCode === 0) return;
  // Git refused before it moved anything, so a ref that differs is somebody else's work.
  if (result.stderr.includes('cannot lock ref')) journal.truncate(mark);
  throw new GbpError(
    'refs-not-updated',
    `Cannot update ${updates.map(({ ref }) => ref).join(', ')}: ${result.stderr.trim()}`,
    'If another program changed the repository meanwhile, run the command again.',
  );
}

export async function updateWorkTree(
  repository: Repository,
  journal: Journal,
  log: Logger,
  source: string | undefined,
  target: string,
): Promise<void> {
  const [from, to] = await Promise.all([
    source ? repository.resolve(source) : emptyTree(repository),
    repository.resolve(target),
  ]);
  if (!from || !to) throw new TypeError(`Cannot resolve '${String(source)}' or '${target}'`);
  if (from === to) return;
  // Otherwise a file that was only touched or copied would count as changed. An undo must wait for its lock.
  const refreshed = repository.git(['update-index', '-q', '--refresh'], { check: false });
  const [branch, head] = await Promise.all([
    repository.currentBranch(),
    repository.resolve('HEAD'),
    rescueIgnored(repository, journal, log, from, to),
    refreshed,
  ]).finally(() => refreshed);
  const mark = journal.size;
  journal.append({ kind: 'tree', root: repository.root, branch, head, from, to, time: journal.now() });
  const args = [...checkoutSettings(), 'read-tree', '-m', '-u', from, to];
  const { exitCode, stderr } = await repository.git(args, { check: false });
  if (exitCode === 0) return;
  if (refusal.test(stderr)) journal.truncate(mark);
  throw new GbpError(
    'work-tree-not-updated',
    `Cannot update the work tree: ${stderr.trim()}`,
    'Commit, stash or move away the files that git names, and run the command again.',
  );
}

export async function setHead(repository: Repository, journal: Journal, branch: string): Promise<void> {
  const to = `refs/heads/${branch}`;
  requireValidRef(to);
  const current = await repository.currentBranch();
  if (current === branch) return;
  const from = current ? `refs/heads/${current}` : ((await repository.resolve('HEAD')) ?? '');
  journal.append({ kind: 'head', root: repository.root, from, to });
  // In these words, `git checkout -` finds the way back.
  await repository.git(['symbolic-ref', '-m', `checkout: moving from ${current ?? from} to ${branch}`, 'HEAD', to]);
}

export async function commit(repository: Repository, journal: Journal, request: CommitRequest): Promise<void> {
  const { root } = repository;
  const { paths } = request;
  const env = literalPaths;
  const [branch, from, staged] = await Promise.all([
    repository.currentBranch(),
    repository.resolve('HEAD'),
    repository.git(['ls-files', '--stage', '-z', '--', ...paths], { env }),
  ]);
  const ref = branch ? `refs/heads/${branch}` : 'HEAD';
  journal.append({ kind: 'index', root, paths, entries: staged.stdout.toString('latin1') });
  // The new id is known only afterwards. A kill in between finds the ref moved, and keeps the finished commit.
  journal.append({ kind: 'refs', root, updates: [{ ref, from, to: from }] });
  await repository.git(['add', '--all', '--force', '--', ...paths], { env });
  const pathspecs = paths.map((path) => `:(literal)${path}`);
  await repository.git(['commit', '--quiet', '--file=-', '--only', '--', ...pathspecs], { input: request.message });
  journal.append({ kind: 'refs', root, updates: [{ ref, from, to: await repository.resolve('HEAD') }] });
}
