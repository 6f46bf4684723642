import { GbpError } from '@gbp-ts/core';
import { depthFlag } from '../arguments.ts';
import { changeWithGit, trackingRef } from '../branches.ts';
import type { PullContext } from '../options.ts';

export async function fetchRemote({ repository, effects, options, log }: PullContext, remote: string): Promise<void> {
  log.info(`Fetching from '${remote}'`);
  // Not --quiet, which would hide why a tag is refused.
  const args = ['fetch', '--tags', ...depthFlag(options.depth), '--', remote];
  const { exitCode, stderr } = await effects.run('git', args, { cwd: repository.root, check: false });
  if (exitCode === 0) return;
  throw new GbpError(
    'fetch-failed',
    `Cannot fetch from '${remote}':\n${stderr.trim()}`,
    "Check your access to the remote. If a tag of yours differs from the remote's, rename or delete it.",
  );
}

/** The tip of a branch on the remote, even if the clone was made for a single other branch. */
export async function findRemoteBranch(
  context: PullContext,
  remote: string,
  branch: string,
): Promise<string | undefined> {
  const { repository, effects } = context;
  const ref = trackingRef(remote, branch);
  const known = await repository.resolve(ref);
  if (known) return known;
  const head = `refs/heads/${branch}`;
  if (!(await effects.run('git', ['ls-remote', '--', remote, head], { cwd: repository.root })).text) return undefined;
  // The setting first: with the ref alone, a run after a kill would see nothing left to do.
  await changeWithGit(context, ['remote', 'set-branches', '--add', '--', remote, branch]);
  await fetchRemote(context, remote);
  return repository.resolve(ref);
}
