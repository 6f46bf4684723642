import { join } from 'node:path';
import { readIfPresent } from '../files.ts';
import type { Context } from '../plugin/types.ts';
import type { Repository } from '../repository/types.ts';
import { requireNothingUnfinished, unfinishedCommand } from '../repository/unfinished.ts';
import { splitNul } from '../text/decode.ts';
import { rescueIgnored } from './ignored-files.ts';
import type { Journal } from './journal.ts';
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

export async function integrate(
  repository: Repository,
  journal: Journal,
  { run, log }: Pick<Context, 'run' | 'log'>,
  { command, revision, flags = [], failure }: Integration,
): Promise<'done' | 'conflict'> {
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
  await rescueIgnored(repository, journal, log, head, target);
  journal.append({ kind: 'integration', root, command, branch, head, target, edited, time: journal.now() });
  const options = { cwd: root, env: { GIT_REFLOG_ACTION: reflogAction(command) }, live: true, check: false };
  const { exitCode } = await run('git', [...settings, command, ...flags, revision], options);
  if (exitCode === 0) return 'done';
  if (await hasConflict(repository)) return 'conflict';
  throw failure;
}
