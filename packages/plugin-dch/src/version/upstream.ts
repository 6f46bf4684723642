import { join } from 'node:path';
import { readIfPresent } from '@gbp-ts/core';
import type { TopEntry } from '@gbp-ts/core/changelog';
import { compareVersions, isUpstreamVersion, parseVersion, tagGlob, tagToVersion } from '@gbp-ts/core/version';
import type { DchContext } from '../options.ts';
import { isOpen } from '../snapshot/marks.ts';

/** @param version Decides where the source format does not. */
export async function isNativeHere({ repository }: DchContext, version: string): Promise<boolean> {
  const { isNative, parseSourceFormat } = await import('@gbp-ts/core/control');
  return isNative(parseSourceFormat(readIfPresent(join(repository.root, 'debian/source/format'))), version);
}

/** The version of the newest upstream tag that is merged. */
async function mergedUpstream({ repository, options, log }: DchContext): Promise<string | undefined> {
  const format = options['upstream-tag'];
  const base = await repository.mergeBase('HEAD', options['upstream-branch']);
  const tag = base && (await repository.nearestTag(base, tagGlob(format)));
  const version = tag && tagToVersion(format, tag);
  log.debug(version ? `Upstream is at ${version}` : 'The history has no upstream tag');
  return version && isUpstreamVersion(version) ? version : undefined;
}

/** The first Debian version of the merged upstream release, if the changelog has not reached it. */
export async function guessUpstreamVersion(
  context: DchContext,
  top: TopEntry | undefined,
): Promise<string | undefined> {
  const upstream = await mergedUpstream(context);
  if (!upstream || !top) return upstream && `${upstream}-1`;
  const { epoch, upstream: current } = parseVersion(top.version);
  const withEpoch = (version: string): string => (epoch ? `${epoch}:${version}` : version);
  // The revision of an unreleased entry is somebody's choice, so only a new upstream version replaces it.
  const newer = isOpen(top)
    ? compareVersions(withEpoch(`${upstream}-1`), withEpoch(`${current}-1`)) > 0
    : compareVersions(withEpoch(upstream), top.version) > 0;
  return newer && !(await isNativeHere(context, top.version)) ? withEpoch(`${upstream}-1`) : undefined;
}
