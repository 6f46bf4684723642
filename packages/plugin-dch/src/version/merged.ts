import { readableBranch } from '@gbp-ts/core';
import { changelogEntries } from '@gbp-ts/core/changelog';
import {
  compareVersions,
  isUpstreamVersion,
  parseVersion,
  tagGlob,
  tagToVersion,
  withoutEpoch,
} from '@gbp-ts/core/version';
import { changelogPath, type ChangelogState } from '../changelog-file.ts';
import { lastReleaseTag } from '../history/tags.ts';
import type { DchContext } from '../options.ts';

export interface UpstreamTag {
  readonly name: string;
  readonly version: string;
  readonly commit: string;
  readonly annotated: boolean;
}

export async function upstreamTags({ repository, options }: DchContext): Promise<UpstreamTag[]> {
  return (await repository.refs('refs/tags')).flatMap(({ name: ref, id, target }) => {
    const name = ref.slice('refs/tags/'.length);
    const version = tagToVersion(options['upstream-tag'], name);
    return version && isUpstreamVersion(version) ? [{ name, version, commit: target, annotated: id !== target }] : [];
  });
}

/** The commits that came after what the changelog describes, the newest first. */
async function recentCommits(
  context: DchContext,
  changelog: ChangelogState,
  packaged?: UpstreamTag,
): Promise<string[]> {
  const { repository } = context;
  const [release, touching] = await Promise.all([
    lastReleaseTag(context, changelog.bytes),
    packaged || !changelog.top ? [] : repository.log({ include: ['HEAD'], paths: [changelogPath], limit: 1 }),
  ]);
  const exclude = [release?.commit, packaged?.commit, touching[0]?.id].flatMap((id) => id ?? []);
  return (await repository.log({ include: ['HEAD'], exclude })).map(({ id }) => id);
}

/** Of two tags on one commit, the annotated or else the higher one. */
function tagOn(commit: string | undefined, tags: readonly UpstreamTag[]): UpstreamTag | undefined {
  return tags
    .filter((tag) => tag.commit === commit)
    .sort((a, b) => Number(b.annotated) - Number(a.annotated) || compareVersions(b.version, a.version))[0];
}

async function isOnRemoteBranch({ repository, options }: DchContext, commit: string): Promise<boolean> {
  for (const { name, id } of await repository.refs('refs/remotes')) {
    if (name.endsWith(`/${options['upstream-branch']}`) && (await repository.isAncestor(commit, id))) return true;
  }
  return false;
}

/**
 * The tag of the upstream release that HEAD holds, unless it lies behind the packaged one. It is the nearest on the
 * upstream branch, here or on a remote. Without such a branch, it is one that was merged lately.
 */
export async function mergedUpstream(
  context: DchContext,
  changelog: ChangelogState,
  all: readonly UpstreamTag[],
): Promise<UpstreamTag | undefined> {
  const { repository, options } = context;
  // With a format such as `v%(version)s`, a Debian release's tag looks like upstream's.
  const releases = new Set([...changelogEntries(changelog.bytes)].map(({ version }) => withoutEpoch(version)));
  const tags = all.filter(({ version }) => !version.includes('-') || !releases.has(version));
  const current = changelog.top && parseVersion(changelog.top.version).upstream;
  const packaged = tags.find(({ version }) => version === current);

  const branch = (await readableBranch(repository, options['upstream-branch']))?.id ?? options['upstream-branch'];
  const [base, recent] = await Promise.all([
    repository.mergeBase('HEAD', branch),
    recentCommits(context, changelog, packaged),
  ]);
  const name = base && (await repository.nearestTag(base, tagGlob(options['upstream-tag'])));
  const onBranch = tags.find((tag) => tag.name === name);

  const tagged = new Set(tags.map(({ commit }) => commit));
  const latest = tagOn(
    recent.find((id) => tagged.has(id)),
    tags,
  );
  if (latest && latest.commit !== onBranch?.commit && (!base || (await repository.isAncestor(base, latest.commit)))) {
    if (!base || base === latest.commit || (await isOnRemoteBranch(context, latest.commit))) return latest;
    // The branch may be stale. But with a format such as `v%(version)s`, the tag may as well be the packager's own.
    if (!current || compareVersions(`${latest.version}-1`, `${current}-1`) > 0) {
      context.log.warn(
        `The tag '${latest.name}' is not on the branch '${options['upstream-branch']}', so it does not set the version. ` +
          `If it is upstream's release, run 'git branch -f ${options['upstream-branch']} ${latest.name}' and then this again`,
      );
    }
  }
  if (!onBranch || recent.includes(onBranch.commit)) return onBranch;
  const isBehind =
    packaged && packaged.commit !== onBranch.commit && (await repository.isAncestor(onBranch.commit, packaged.commit));
  return onBranch.annotated && !isBehind ? onBranch : undefined;
}
