import { GbpError } from '@gbp-ts/core';
import { changelogEntries, readTopEntry, type TopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat, type SourceFormat } from '@gbp-ts/core/control';
import { parseVersion, tagGlob, tryParseVersion, versionToTag, withoutEpoch } from '@gbp-ts/core/version';
import { readCommitted, readSourceOptions } from '../sources/committed.ts';
import { listCommit, type Listing } from '../sources/listing.ts';
import type { PackageReader } from '../sources/patches.ts';
import type { UploadContext } from './options.ts';

/** The version at HEAD, read from the commit alone. */
export interface Release {
  readonly commit: string;
  readonly branch: string | undefined;
  readonly top: TopEntry;
  /** As in file names: `foo_1.0-1`. */
  readonly stem: string;
  readonly upstreamVersion: string;
  /** The entry before has another upstream version, so an archive lacks the orig. */
  readonly isNewUpstream: boolean;
  readonly format: SourceFormat;
  readonly isNative: boolean;
  /** The text of `debian/source/options` and `local-options`. */
  readonly sourceOptions: string;
  readonly files: Listing;
  readonly read: PackageReader;
  /** The format of its tag, and the tag. */
  readonly tagFormat: string;
  readonly tag: string;
  /** The tag of the release before it. */
  readonly lastTag: string | undefined;
  readonly upstreamTag: string | undefined;
  /** Nothing if there is to be no push. */
  readonly remote: string | undefined;
}

async function findRemote({ options, repository }: UploadContext, branch = ''): Promise<string | undefined> {
  if (!options.push) return undefined;
  const config = await repository.gitConfig();
  const keys = [`branch.${branch}.pushremote`, 'remote.pushdefault', `branch.${branch}.remote`];
  const named = keys.map((key) => config.get(key)).find((name) => name && name !== '.');
  return options.remote || named || (config.has('remote.origin.url') ? 'origin' : undefined);
}

async function findUpstreamTag(context: UploadContext, version: string): Promise<string | undefined> {
  // With no format set, upstream's own tags will do, as they do for git-debpush.
  const others = context.origin('upstream-tag') === 'default' ? ['v%(version)s', '%(version)s'] : [];
  for (const format of [context.options['upstream-tag'], ...others]) {
    const tag = versionToTag(format, version);
    if (await context.repository.resolveCommit(`refs/tags/${tag}`)) return tag;
  }
  return undefined;
}

function upstreamBefore(changelog: Buffer, top: TopEntry): string | undefined {
  for (const { offset, version } of changelogEntries(changelog)) {
    if (offset > top.offset) return tryParseVersion(version)?.upstream;
  }
  return undefined;
}

export async function readRelease(context: UploadContext, tagFormat: string): Promise<Release> {
  const { repository } = context;
  const [commit, branch] = await Promise.all([repository.resolveCommit('HEAD'), repository.currentBranch()]);
  const changelog = commit && (await readCommitted(repository, commit, 'debian/changelog'));
  if (!commit || !changelog) {
    throw new GbpError(
      'not-a-package',
      'HEAD has no debian/changelog',
      'Switch to the branch that holds the packaging.',
    );
  }
  const read = (path: string): Promise<Buffer | undefined> => readCommitted(repository, commit, path);
  const top = readTopEntry(changelog);
  const { upstream } = parseVersion(top.version);
  const format = parseSourceFormat(await read('debian/source/format'));
  const parent = await repository.resolveCommit(`${commit}^`);
  const native = isNative(format, top.version);
  return {
    ...{ commit, branch, top, format, read, tagFormat },
    stem: `${top.source}_${withoutEpoch(top.version)}`,
    upstreamVersion: upstream,
    isNewUpstream: upstreamBefore(changelog, top) !== upstream,
    isNative: native,
    sourceOptions: await readSourceOptions(read),
    files: await listCommit(repository, commit),
    tag: versionToTag(tagFormat, top.version),
    lastTag: parent && (await repository.nearestTag(parent, tagGlob(tagFormat))),
    upstreamTag: native ? undefined : await findUpstreamTag(context, upstream),
    remote: await findRemote(context, branch),
  };
}
