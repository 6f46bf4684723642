import { join } from 'node:path';
import { readIfPresent } from '../files.ts';
import type { Repository } from '../repository/types.ts';
import { requireNothingUnfinished, unfinishedCommand } from '../repository/unfinished.ts';
import { splitNul } from '../text/decode.ts';
import { rescueIgnored } from './checkout.ts';
import type { Changing } from './git-changes.ts';
import type { IntegrationStep, Step } from './steps.ts';
import type { Integration } from './types.ts';

/** It starts git's entries in the reflog, which tells them from those of a user who went on by hand. */
export const reflogAction = (command: Integration['command']): string => `gbp: ${command}`;

/** The undo relies on the reflog, and on the state that this backend keeps as it replays one branch in order. */
const settings = [
  'core.logAllRefUpdates=true',
  'rebase.backend=merge',
  'rebase.autoSquash=false',
  'rebase.updateRefs=false',
  'rebase.rebaseMerges=false',
].flatMap((setting) => ['-c', setting]);

/** Whether git stopped at a conflict, be it resolved since or not. */
export async function hasConflict(repository: Repository): Promise<boolean> {
  const message = readIfPresent(join(repository.gitDir, 'MERGE_MSG'))?.toString('latin1') ?? '';
  if (unfinishedCommand(repository) && /^\S+ Conflicts:$/m.test(message)) return true;
  return (await repository.git(['ls-files', '--unmerged'])).stdout.length > 0;
}

async function editedPaths(repository: Repository): Promise<string[]> {
  const { stdout } = await repository.git(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=no']);
  return splitNul(stdout).map((line) => line.toString('latin1', 'XY '.length));
}

/** What a finished merge or rebase comes to. */
export async function outcomeOf(repository: Repository, step: IntegrationStep): Promise<Step[]> {
  const { root, branch, head, target, edited, time } = step;
  const ref = `refs/heads/${branch}`;
  const to = (await repository.resolve(ref)) ?? head;
  if (to === head) return [];
  return [
    { kind: 'refs', root, updates: [{ ref, from: head, to }], fresh: to === target ? [] : [to] },
    { kind: 'tree', root, branch, head: to, from: head, to, edited, time },
    { kind: 'done' },
  ];
}

export async function integrate(
  changing: Changing,
  { command, revision, flags = [], failure }: Integration,
): Promise<'done' | 'conflict'> {
  const { repository, journal, run } = changing;
  const { root } = repository;
  requireNothingUnfinished(repository);
  const [branch, head, target, edited] = await Promise.all([
    repository.currentBranch(),
    repository.resolve('HEAD'),
    repository.resolveCommit(revision),
    // A rebase starts only from a clean tree.
    command === 'merge' ? editedPaths(repository) : [],
  ]);
  if (!branch || !head || !target) throw new TypeError(`Cannot ${command} '${revision}' without it, or off a branch`);
  await rescueIgnored(changing, head, target);
  const step = { kind: 'integration', root, command, branch, head, target, edited, time: journal.now() } as const;
  journal.append(step);
  const options = { cwd: root, env: { GIT_REFLOG_ACTION: reflogAction(command) }, live: true, check: false };
  const { exitCode } = await run('git', [...settings, command, ...flags, revision], options);
  if (exitCode === 0) {
    journal.append(...(await outcomeOf(repository, step)));
    return 'done';
  }
  if (await hasConflict(repository)) return 'conflict';
  throw failure;
}
