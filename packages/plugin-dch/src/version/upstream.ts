import { join } from 'node:path';
import { readIfPresent } from '@gbp-ts/core';
import type { TopEntry } from '@gbp-ts/core/changelog';
import { compareVersions, parseVersion } from '@gbp-ts/core/version';
import type { ChangelogState } from '../changelog-file.ts';
import type { DchContext } from '../options.ts';
import { isOpen } from '../snapshot/marks.ts';
import { mergedUpstream, upstreamTags } from './merged.ts';

/** @param version Decides where the source format does not. */
export async function isNativeHere({ repository }: DchContext, version: string): Promise<boolean> {
  const { isNative, parseSourceFormat } = await import('@gbp-ts/core/control');
  return isNative(parseSourceFormat(readIfPresent(join(repository.root, 'debian/source/format'))), version);
}

function firstVersionOf(upstream: string, top: TopEntry | undefined): string | undefined {
  if (!top) return `${upstream}-1`;
  const { epoch, upstream: current } = parseVersion(top.version);
  const withEpoch = (version: string): string => (epoch ? `${epoch}:${version}` : version);
  // The revision of an unreleased entry is somebody's choice, so only a new upstream version replaces it.
  const newer = isOpen(top)
    ? compareVersions(withEpoch(`${upstream}-1`), withEpoch(`${current}-1`)) > 0
    : compareVersions(withEpoch(upstream), top.version) > 0;
  return newer ? withEpoch(`${upstream}-1`) : undefined;
}

/** The first Debian version of the merged upstream release, if the changelog has not reached it. */
export async function guessUpstreamVersion(
  context: DchContext,
  changelog: ChangelogState,
): Promise<string | undefined> {
  const { top } = changelog;
  const tags = await upstreamTags(context);
  if (!tags.some(({ version }) => firstVersionOf(version, top))) return undefined;
  if (top && (await isNativeHere(context, top.version))) return undefined;
  const merged = await mergedUpstream(context, changelog, tags);
  context.log.debug(merged ? `Upstream is at ${merged.version}` : 'The history has no new upstream tag');
  return merged && firstVersionOf(merged.version, top);
}
