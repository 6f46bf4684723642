import { GbpError } from '@gbp-ts/core';
import { displayUrl } from '@gbp-ts/core/download';
import { requireNotBehind } from '../../checks.ts';
import type { Findings } from '../findings.ts';
import type { UploadContext } from '../options.ts';
import { rehearsePush } from '../publish.ts';
import type { Release } from '../release.ts';

/** What the remote has now, by ref. It is asked, and nothing is fetched. */
async function askRemote(
  context: UploadContext,
  remote: string,
  refs: readonly string[],
): Promise<Map<string, string>> {
  const args = ['ls-remote', '--', remote, ...refs];
  const { exitCode, text, stderr } = await context.run('git', args, { cwd: context.repository.root, check: false });
  if (exitCode === 0) return new Map([...text.matchAll(/^(\w+)\t(.+)/gm)].map(([, id = '', ref = '']) => [ref, id]));
  throw new GbpError(
    'remote-unreachable',
    `Cannot ask ${displayUrl(remote)} whether it has newer work:\n${stderr.trim()}`,
    'Check your access to it, or pass --no-push.',
  );
}

async function checkAgainst(
  context: UploadContext,
  release: Release,
  remote: string,
  findings: Findings,
): Promise<boolean> {
  const { repository } = context;
  const { branch, commit, tag } = release;
  const [branchRef, tagRef] = [`refs/heads/${branch ?? 'HEAD'}`, `refs/tags/${tag}`];
  const theirs = await askRemote(context, remote, [branchRef, tagRef, `${tagRef}^{}`]);
  const [tip, theirTag] = [theirs.get(branchRef), theirs.get(tagRef)];
  const isBehind =
    tip !== undefined && !((await repository.resolveCommit(tip)) && (await repository.isAncestor(tip, commit)));
  if (isBehind && !findings.has('behind-remote')) {
    const message = `The branch '${String(branch)}' is behind ${displayUrl(remote)}, which has commits that it lacks`;
    findings.add(new GbpError('behind-remote', message, "Bring it up to date with 'gbp pull'."));
  }
  if (theirTag && theirTag !== (await repository.resolve(tagRef))) {
    const isSameCommit = (theirs.get(`${tagRef}^{}`) ?? theirTag) === commit;
    throw new GbpError(
      'tag-on-remote',
      `${displayUrl(remote)} has ${isSameCommit ? `its own tag ${tag}` : `the tag ${tag} on another commit`}`,
      isSameCommit
        ? `Take that one: git fetch ${displayUrl(remote)} +${tagRef}:${tagRef}`
        : 'Add a changelog entry for a new version.',
    );
  }
  if (!isBehind) await rehearsePush(context, release, remote);
  return theirTag !== undefined;
}

/** Finds out whether the push will work, and says whether the remote has our tag already. */
export async function checkRemote(context: UploadContext, release: Release, findings: Findings): Promise<boolean> {
  const { branch, remote } = release;
  let hasTag = false;
  if (branch) await findings.check(() => requireNotBehind(context.repository, branch));
  if (remote) await findings.check(async () => (hasTag = await checkAgainst(context, release, remote, findings)));
  return hasTag;
}
