import { GbpError } from '../errors.ts';
import type { Context } from '../plugin/types.ts';
import { requireValidRef } from '../repository/checks.ts';
import { runGitHook } from '../repository/hooks.ts';
import { emptyTree } from '../repository/open.ts';
import type { Repository } from '../repository/types.ts';
import { requireNotBusy } from '../repository/worktrees.ts';
import type { FileChanges } from './file-changes.ts';
import type { Journal } from './journal.ts';
import type { RefUpdate } from './types.ts';

/** What a change through git works with. */
export interface Changing extends Pick<Context, 'repository' | 'run' | 'log'> {
  readonly journal: Journal;
  readonly files: FileChanges;
}

export const isObjectId = (name: string): boolean => /^([\da-f]{40}|[\da-f]{64})$/.test(name);

/** Moves all the refs or none, with no record. */
export async function moveRefs(repository: Repository, updates: readonly RefUpdate[], reason: string): Promise<void> {
  if (updates.length === 0) return;
  const absent = emptyTree(repository).replace(/./g, '0');
  const commands = updates.map(({ ref, from, to }) => `update ${ref} ${to ?? absent} ${from ?? absent}\n`);
  // Without these words, input cut short by a kill would be applied as far as it got.
  const options = { input: `start\n${commands.join('')}commit\n`, check: false, asUser: true };
  const { exitCode, stderr } = await repository.git(['update-ref', '-m', `gbp: ${reason}`, '--stdin'], options);
  if (exitCode === 0) return;
  throw new GbpError(
    'refs-not-updated',
    `Cannot update ${updates.map(({ ref }) => ref).join(', ')}: ${stderr.trim()}`,
    'If another program changed the repository meanwhile, run the command again.',
  );
}

export function requireMovable(repository: Repository, updates: readonly RefUpdate[]): void {
  for (const { ref, from, to } of updates) {
    requireValidRef(ref);
    if (from !== to) requireNotBusy(repository, ref);
  }
}

async function freshTips(repository: Repository, updates: readonly RefUpdate[]): Promise<string[]> {
  const tips = updates.flatMap(({ ref, to }) => (to && ref.startsWith('refs/heads/') ? [to] : []));
  if (tips.length === 0) return [];
  const { text } = await repository.git(['rev-list', ...tips, '--not', '--exclude=refs/gbp/*', '--all'], {
    check: false,
  });
  return tips.filter((tip) => text.includes(tip));
}

export async function updateRefs(changing: Changing, updates: readonly RefUpdate[], reason: string): Promise<void> {
  const { repository, journal } = changing;
  if (updates.length === 0) return;
  requireMovable(repository, updates);
  const values = (): Promise<(string | undefined)[]> => Promise.all(updates.map(({ ref }) => repository.resolve(ref)));
  const [before, fresh] = await Promise.all([values(), freshTips(repository, updates)]);
  const mark = journal.size;
  journal.append({ kind: 'refs', root: repository.root, updates, fresh });
  await moveRefs(repository, updates, reason).catch(async (error: unknown) => {
    // Unless git moved some before it failed, a ref that differs is somebody else's work.
    const now = await values();
    const isOurs = updates.every(({ from, to }, index) => before[index] === from && [from, to].includes(now[index]));
    if (!isOurs || String(now) === String(before)) journal.truncate(mark);
    throw error;
  });
  journal.append({ kind: 'done' });
}

/** HEAD's branch in full, or else its commit. */
export async function readHead(repository: Repository): Promise<string> {
  const branch = await repository.currentBranch();
  return branch ? `refs/heads/${branch}` : ((await repository.resolve('HEAD')) ?? '');
}

export async function pointHead(repository: Repository, from: string, to: string): Promise<void> {
  // In these words, `git checkout -` finds the way back.
  const reason = `checkout: moving from ${[from, to].map((end) => end.replace(/^refs\/heads\//, '')).join(' to ')}`;
  const command = isObjectId(to) ? ['update-ref', '--no-deref'] : ['symbolic-ref'];
  await repository.git([...command, '-m', reason, 'HEAD', to], { asUser: true });
}

export async function setHead(changing: Changing, branch: string): Promise<void> {
  const { repository, journal } = changing;
  const to = isObjectId(branch) ? branch : `refs/heads/${branch}`;
  const [from, left, reached] = await Promise.all([
    readHead(repository),
    ...['HEAD', to].map((revision) => repository.resolveCommit(revision)),
  ]);
  if (from === to) return;
  requireValidRef(to);
  journal.append({ kind: 'head', root: repository.root, from, to });
  await pointHead(repository, from, to);
  journal.append({ kind: 'done' });
  if (reached) await runGitHook(changing, 'post-checkout', [left ?? reached.replace(/./g, '0'), reached, '1']);
}

export async function readConfig(repository: Repository, key: string): Promise<string[]> {
  const { stdout } = await repository.git(['config', '--local', '-z', '--get-all', '--', key], { check: false });
  return stdout.toString().split('\0').slice(0, -1);
}

export async function writeConfig(repository: Repository, key: string, values: readonly string[]): Promise<void> {
  const [first, ...others] = values;
  const change = first === undefined ? ['--unset-all', '--', key] : ['--replace-all', '--', key, first];
  await repository.git(['config', '--local', ...change]);
  for (const value of others) await repository.git(['config', '--local', '--add', '--', key, value]);
}

export async function setConfig({ repository, journal }: Changing, key: string, to: readonly string[]): Promise<void> {
  const from = await readConfig(repository, key);
  if (JSON.stringify(from) === JSON.stringify(to)) return;
  journal.append({ kind: 'config', root: repository.root, key, from, to });
  await writeConfig(repository, key, to);
}
