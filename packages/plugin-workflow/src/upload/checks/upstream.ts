import { basename } from 'node:path';
import { GbpError, withProgress } from '@gbp-ts/core';
import { listStoredTarballs, matchesStoredTarball, type StoredTarball } from '@gbp-ts/core/pristine-tar';
import { parseOrigName } from '@gbp-ts/core/tarball';
import { commitsByItself } from '../../sources/committed.ts';
import { countOf, isUpstream, listDirectory, type Listing } from '../../sources/listing.ts';
import { unpackOrigs, type ProvidedOrig } from '../../sources/origs.ts';
import { applySeries } from '../../sources/patches.ts';
import type { Findings } from '../findings.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';
import { compareWithGit, describe, warnOfConversions } from './differences.ts';

export type OrigFile = Pick<ProvidedOrig, 'path' | 'component'> & { readonly matchesStored?: boolean };

export interface Upstream {
  /**
   * How git holds upstream's files: as in the orig, with the patches applied, not at all, or with changes of which
   * dpkg-source makes a patch.
   */
  readonly layout: 'unapplied' | 'applied' | 'bare' | 'merged';
  /** The files of the origs. */
  readonly pristine: Listing;
}

/** What the pristine-tar branch has for this upstream version, with each tarball's component. */
export async function storedOrigs(
  { repository }: UploadContext,
  { top, upstreamVersion }: Release,
): Promise<(StoredTarball & { readonly component: string | undefined })[]> {
  return (await listStoredTarballs(repository)).flatMap((stored) => {
    const orig = parseOrigName(stored.name);
    return orig?.source === top.source && orig.version === upstreamVersion
      ? [{ ...stored, component: orig.component }]
      : [];
  });
}

export async function checkStored(context: UploadContext, release: Release, origs: readonly OrigFile[]): Promise<void> {
  const all = await storedOrigs(context, release);
  for (const { path, component, matchesStored } of origs) {
    const rivals = all.filter((stored) => stored.component === component);
    const twin = rivals.find(({ name }) => name === basename(path));
    if (rivals.length === 0 || matchesStored || (twin && (await matchesStoredTarball(context, twin, path)))) continue;
    throw new GbpError(
      'orig-differs',
      `${basename(path)} differs from the ${(twin ?? rivals[0])?.name ?? ''} that the pristine-tar branch holds`,
      "Restore the stored one with 'gbp export-orig --pristine-tar --force-create'.",
    );
  }
}

/** dpkg-source carries these beside `debian/`, though they are among upstream's files. */
async function includedBinaries({ read }: Release): Promise<string[]> {
  const list = (await read('debian/source/include-binaries'))?.toString('latin1') ?? '';
  return list.split('\n').map((line) => line.trim());
}

/**
 * Holds git against upstream's tarballs, and tries the patches on them.
 * @param origin What messages call those tarballs.
 * @param mayDiffer Changes with no patch are expected.
 * @param counts Whether a difference in this file matters to whoever makes the source package.
 */
export async function checkUpstream(
  context: UploadContext,
  release: Release,
  findings: Findings,
  {
    origs,
    origin,
    mayDiffer,
    counts,
  }: { origs: readonly OrigFile[]; origin: string; mayDiffer: boolean; counts?: (path: string) => boolean },
): Promise<Upstream> {
  const isQuilt = release.format.type === 'quilt';
  const tree = await withProgress(context.log, `Unpacking ${origin}`, () => unpackOrigs(context, origs));
  const pristine = await listDirectory(context, tree);
  const failure = isQuilt ? await applySeries(context, tree, release.read) : undefined;
  if (failure) findings.add(failure);
  if (![...release.files.keys()].some(isUpstream)) return { layout: 'bare', pristine };
  if (!isQuilt || (mayDiffer && commitsByItself(release.sourceOptions))) return { layout: 'merged', pristine };

  const binaries = await includedBinaries(release);
  const matters = counts ?? ((path: string): boolean => isUpstream(path) && !binaries.includes(path));
  const unapplied = await compareWithGit(context, release, pristine, matters);
  const isTried = countOf(unapplied) > 0 && !failure;
  const applied = isTried
    ? await compareWithGit(context, release, await listDirectory(context, tree), matters)
    : unapplied;
  const nearer = countOf(applied) < countOf(unapplied) ? applied : unapplied;
  warnOfConversions(context, nearer);
  if (countOf(nearer) > 0 && mayDiffer) return { layout: 'merged', pristine };
  if (countOf(nearer) > 0) {
    findings.add(
      new GbpError(
        'upstream-differs',
        `Upstream's files in git differ from ${origin}, with no patch for it:${describe(nearer, origin)}`,
        "Revert them, and make the change as a patch: 'gbp pq import', commit, 'gbp pq export'.",
      ),
    );
  }
  return { layout: nearer === unapplied ? 'unapplied' : 'applied', pristine };
}
