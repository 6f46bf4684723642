import { GbpError, type Context } from '@gbp-ts/core';
import { versionToTag, withoutEpoch } from '@gbp-ts/core/version';

/** What follows the last `really`, which Debian writes to go back to an older version. */
const realVersion = (version: string): string => withoutEpoch(version).replace(/^.*really[.+~-]?/, '');

/** The commit in a snapshot's version, such as `1.2~git20250304.0cdb66a`. */
export function snapshotCommit(version: string): string | undefined {
  return /[~+.]git\d{8,14}(?:\.\d+)?[.+]g?([\da-f]{4,})(?![a-z\d])/.exec(realVersion(version))?.[1];
}

/** The version as upstream knows it, without what Debian adds for a repack or a step back. */
export function upstreamsOwnVersion(version: string): string {
  return realVersion(version).replace(/[+~](repack|py|dfsg|ds).*|\.(repack|dfsg|ds)[\d.]*$/, '');
}

/** Upstream's own commit for this version, if `--upstream-vcs-tag` is set. */
export async function findVcsCommit(
  { options, repository }: Context<{ readonly 'upstream-vcs-tag': string }>,
  version: string,
): Promise<string | undefined> {
  const format = options['upstream-vcs-tag'];
  if (!format) return undefined;
  const snapshot = snapshotCommit(version);
  const own = upstreamsOwnVersion(version);
  // `+~` joins the versions of a group of components, the main one first.
  const tags = [own, version, own.replace(/\+~.*/, '')].map((spelling) => versionToTag(format, spelling));
  for (const revision of snapshot ? [snapshot, ...tags] : tags) {
    const commit = await repository.resolveCommit(revision);
    if (commit) return commit;
  }
  throw new GbpError(
    'no-vcs-tag',
    `Cannot find upstream's ${snapshot ? `commit ${snapshot}` : `tag '${versionToTag(format, own)}'`}`,
    "Fetch upstream's repository with its tags, or pass --upstream-vcs-tag= to do without.",
  );
}
