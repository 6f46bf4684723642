import { changelogEntries } from '@gbp-ts/core/changelog';
import { versionToTag, withoutEpoch } from '@gbp-ts/core/version';
import type { DchContext } from '../options.ts';

/** The commit of a Debian version's tag. */
export async function taggedCommit({ repository, options }: DchContext, version: string): Promise<string | undefined> {
  const ref = (name: string): string => `refs/tags/${versionToTag(options['debian-tag'], name)}`;
  const commit = await repository.resolveCommit(ref(version));
  // Early releases of gbp dropped the epoch and wrote '.' for '~', so only the message tells whose tag it is.
  const legacy = withoutEpoch(version).replaceAll('~', '.');
  if (commit || legacy === version) return commit;
  const tag = await repository.readObject(ref(legacy));
  return tag?.content.includes(` ${version}\n`) ? repository.resolveCommit(tag.id) : undefined;
}

/** The tag of the newest version in the changelog that has one. */
export async function lastReleaseTag(
  { repository, options }: DchContext,
  changelog: Buffer,
): Promise<{ name: string; commit: string } | undefined> {
  const tags = new Map((await repository.refs('refs/tags')).map(({ name, target }) => [name, target]));
  for (const { version } of changelogEntries(changelog)) {
    const name = versionToTag(options['debian-tag'], version);
    const commit = tags.get(`refs/tags/${name}`);
    if (commit) return { name, commit };
  }
  return undefined;
}
