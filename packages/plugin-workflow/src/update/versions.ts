import { compareVersions, parseVersion } from '@gbp-ts/core/version';
import type { Package } from './record.ts';

/** With a revision, a hyphen in an upstream version is not taken for the start of one. */
export const compareUpstream = (left: string, right: string): number => compareVersions(`0:${left}-0`, `0:${right}-0`);

export const upstreamOf = ({ version }: Pick<Package, 'version'>): string => parseVersion(version).upstream;

export function debianVersion(old: Package, upstream: string): string {
  const { epoch } = parseVersion(old.version);
  return `${epoch === undefined ? '' : `${epoch}:`}${upstream}-1`;
}

const repacked = /[+~.](?:dfsg|ds|repack)[\d.]*$/;

/** Upstream's own name for a version. */
export const withoutSuffix = (version: string): string => version.replace(repacked, '');

/** What marks the next version as repacked, if this one is marked. A count starts again. */
export const nextSuffix = (version: string): string | undefined => repacked.exec(version)?.[0].replace(/\d+$/, '1');
