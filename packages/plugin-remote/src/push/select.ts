import { join } from 'node:path';
import { GbpError, readIfPresent, type Repository } from '@gbp-ts/core';
import { readTopEntry, type TopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat } from '@gbp-ts/core/control';
import { parseVersion, versionToTag } from '@gbp-ts/core/version';
import { pristineBranch, trackingRef } from '../branches.ts';
import type { PushContext } from '../options.ts';
import type { Outgoing } from './send.ts';

interface Line {
  /** Nothing, or an empty name, pushes only the tag. */
  readonly branch: string | undefined;
  /** An empty one pushes the whole branch, and no tag. */
  readonly format: string;
  readonly version: string;
  /** What to do if the branch is to be pushed and the tag is missing. */
  readonly remedy: string;
}

/** A version's tag, and the branch as far as that. */
async function upToTag(repository: Repository, { branch, format, version, remedy }: Line): Promise<Outgoing[]> {
  const ref = `refs/heads/${branch ?? ''}`;
  const tip = branch && (await repository.resolve(ref));
  if (!format) return tip ? [{ ref, id: tip }] : [];
  const name = versionToTag(format, version);
  const id = await repository.resolveCommit(`refs/tags/${name}`);
  if (id) return [{ ref: `refs/tags/${name}`, id }, ...(tip ? [{ ref, id }] : [])];
  if (!tip) return [];
  throw new GbpError('push-tag-missing', `There is no tag '${name}' to push '${branch}' up to`, remedy);
}

/** The pristine-tar branch, as far as the last commit for this version's tarballs and signatures. */
async function pristineUpTo(context: PushContext, { source, version }: TopEntry, remote: string): Promise<Outgoing[]> {
  const { repository, options, log } = context;
  if (!options['pristine-tar'] && context.origin('pristine-tar') !== 'default') return [];
  const ref = `refs/heads/${pristineBranch}`;
  const { upstream } = parseVersion(version);
  const paths = ['orig', 'orig-*'].map((part) => `${source}_${upstream}.${part}.tar.*`);
  const isLocal = await repository.resolve(ref);
  const [commit] = isLocal ? await repository.log({ include: [ref], paths, limit: 1 }) : [];
  if (options['pristine-tar']) {
    const lacking = isLocal ? `tarball of ${upstream} on it` : 'local branch of that name';
    if (!commit) log.warn(`Not pushing '${pristineBranch}': there is no ${lacking}`);
    return commit ? [{ ref, id: commit.id }] : [];
  }
  if (commit && !(await repository.isAncestor(commit.id, trackingRef(remote, pristineBranch)))) {
    log.warn(
      `The tarball of ${upstream} stays behind on '${pristineBranch}', so others will build an orig with another checksum. ` +
        "To push it, add 'pristine-tar = True' under [DEFAULT] in debian/gbp.conf, or pass --pristine-tar.",
    );
  }
  return [];
}

/** The refs that belong to the version at the top of the changelog. */
export async function selectRefs(
  context: PushContext,
  branch: string | undefined,
  remote: string,
): Promise<Outgoing[]> {
  const { repository, options, log } = context;
  const read = (path: string): Buffer | undefined => readIfPresent(join(repository.root, path));
  const changelog = read('debian/changelog');
  if (!changelog) {
    throw new GbpError(
      'push-needs-changelog',
      'There is no debian/changelog',
      'Switch to the branch with the packaging.',
    );
  }
  const top = readTopEntry(changelog);
  const { upstream } = parseVersion(top.version);
  const heldBack = top.distribution === 'UNRELEASED' && options['debian-tag'] !== '';
  if (heldBack && branch) log.info(`Not pushing '${branch}': ${top.version} is UNRELEASED`);
  const debian = await upToTag(repository, {
    branch: heldBack ? undefined : branch,
    format: options['debian-tag'],
    version: top.version,
    remedy: "Tag the release with 'gbp tag', or pass --debian-tag= to push the whole branch.",
  });

  if (isNative(parseSourceFormat(read('debian/source/format')), top.version)) return debian;
  const sources = await upToTag(repository, {
    // Where one branch is both, the Debian tag says how far it goes.
    branch: options['upstream-branch'] === branch ? undefined : options['upstream-branch'],
    format: options['upstream-tag'],
    version: upstream,
    remedy: 'Give the format of your tags with --upstream-tag, or pass --upstream-branch= to leave the branch out.',
  });
  return [...debian, ...sources, ...(await pristineUpTo(context, top, remote))];
}
