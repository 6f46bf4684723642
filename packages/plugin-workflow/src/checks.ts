import { GbpError, type Repository } from '@gbp-ts/core';

/** The remote branch that a branch tracks, else origin's of the same name. */
async function remoteOf(repository: Repository, branch: string): Promise<string> {
  const config = await repository.gitConfig();
  const [remote, merge] = ['remote', 'merge'].map((key) => config.get(`branch.${branch}.${key}`));
  return remote && merge && remote !== '.' ? `${remote}/${merge.replace(/^refs\/heads\//, '')}` : `origin/${branch}`;
}

/** Refuses a local branch that lacks commits of its remote, as far as the last fetch tells. */
export async function requireNotBehind(repository: Repository, branch: string): Promise<void> {
  const remote = await remoteOf(repository, branch);
  const [ours, theirs] = await Promise.all(
    [`refs/heads/${branch}`, `refs/remotes/${remote}`].map((ref) => repository.resolve(ref)),
  );
  if (!ours || !theirs || ours === theirs || (await repository.isAncestor(theirs, ours))) return;
  const diverged = !(await repository.isAncestor(ours, theirs));
  throw new GbpError(
    'behind-remote',
    `The branch '${branch}' ${diverged ? 'has diverged from' : 'is behind'} '${remote}'`,
    diverged ? `Merge '${remote}' into it, or rebase it there.` : "Bring it up to date with 'gbp pull'.",
  );
}
