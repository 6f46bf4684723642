import { GbpError, type Logger } from '@gbp-ts/core';
import { parseOrigName } from '@gbp-ts/core/tarball';
import { withoutEpoch } from '@gbp-ts/core/version';
import { snapshotCommit } from '../orig/vcs-tag.ts';
import type { Report } from './report.ts';

/**
 * The ways to ask uscan for a version: as upstream's own, then as one that the watch file's `dversionmangle` explains,
 * such as `1.1+dfsg`. Uscan cuts a revision off the second, so it gets one to cut.
 */
export function versionArguments(version: string | undefined): string[][] {
  if (!version) return [[]];
  return [[`--download-version=${withoutEpoch(version)}`], [`--download-debversion=${version}-0`]];
}

/** Some kinds of line make uscan overlook the version that it is asked for, and fetch the newest. */
export function requireVersion(log: Logger, report: Report, version: string, wasMangled: boolean): void {
  const [fetched] = report.all('upstream-version');
  const named = report.all('target').map((target) => parseOrigName(target)?.version);
  const wanted = [withoutEpoch(version), ...(wasMangled ? report.all('debian-mangled-uversion') : [])];
  if (!fetched || [fetched, ...named].some((each) => each && wanted.includes(each))) return;
  // The tip of a branch has no version but the one that uscan makes up.
  const isTip = /\s(HEAD|(refs\/)?heads\/\S+)$/.test(report.all('upstream-url')[0] ?? '');
  const [asked, got] = [snapshotCommit(version), snapshotCommit(fetched)];
  if (isTip && (!asked || !got || asked.startsWith(got) || got.startsWith(asked))) {
    log.warn(`debian/watch follows a branch, so version ${version} is its tip, which uscan calls ${fetched}`);
    return;
  }
  throw new GbpError(
    'uscan-other-version',
    `uscan fetched version ${fetched}, and not ${version}`,
    'Leave out --upstream-version (-u) to take that one, or give the address of the release that you want.',
  );
}
