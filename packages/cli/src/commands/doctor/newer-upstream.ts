import type { Repository } from '@gbp-ts/core';
import { compareVersions, tagToVersion, versionToTag } from '@gbp-ts/core/version';

/** The tag of an upstream version that was merged after the changelog's. A higher number alone may predate an epoch. */
export async function findNewerUpstream(
  repository: Repository,
  format: string,
  current: string,
  changelog: Buffer,
): Promise<string | undefined> {
  const currentTag = await repository.resolveCommit(`refs/tags/${versionToTag(format, current)}`);
  const [lastEdit] = await repository.log({ include: ['HEAD'], paths: ['debian/changelog'], limit: 1 });
  const precedes = async (commit: string, later: string | undefined): Promise<boolean> =>
    later !== undefined && later !== commit && repository.isAncestor(commit, later);
  for (const { name, target } of (await repository.refs('refs/tags')).toReversed()) {
    const tag = name.slice('refs/tags/'.length);
    const version = tagToVersion(format, tag);
    if (!version || !/^\d/.test(version) || compareVersions(`0:${version}-0`, `0:${current}-0`) <= 0) continue;
    if (['(', ':'].some((before) => changelog.includes(`${before}${version}-`))) continue;
    const wasKnown = (await precedes(target, currentTag)) || (await precedes(target, lastEdit?.id));
    if (!wasKnown && (await repository.isAncestor(target, 'HEAD'))) return tag;
  }
  return undefined;
}
