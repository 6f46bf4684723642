import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { GbpError, readIfPresent, type Context } from '@gbp-ts/core';
import { parseSourceFormat } from '@gbp-ts/core/control';
import { findPristineBranch } from '@gbp-ts/core/pristine-tar';
import { compress, origName } from '@gbp-ts/core/tarball';
import { parseVersion } from '@gbp-ts/core/version';
import { commitsByItself, readSourceOptions } from '../sources/committed.ts';
import { compare, isUpstream, listDirectory, type Listing } from '../sources/listing.ts';
import { provideOrigs, unpackOrigs, type ProvidedOrig } from '../sources/origs.ts';
import { applySeries, awaitsPatches, unapplySeries, type PackageReader } from '../sources/patches.ts';
import type { Settings } from './settings.ts';
import type { Subject } from './subject.ts';

const notFound = ['upstream-tag-missing', 'branch-missing', 'orig-not-stored', 'version-lacks-revision'];

const readerOf =
  (tree: string): PackageReader =>
  (path) =>
    readIfPresent(join(tree, path));
const isQuilt = async (read: PackageReader): Promise<boolean> =>
  parseSourceFormat(await read('debian/source/format')).type === 'quilt';

/** Upstream's own tarballs, if this checkout has them or can make them. */
export async function findOrigs(
  context: Context<unknown>,
  { top, tree }: Subject,
  { output, env, options: { 'tarball-dir': tarballDir } }: Settings,
  isRequired: boolean,
): Promise<readonly ProvidedOrig[]> {
  // A job's checkout lacks the branch that gbp.conf insists on, but the tarball may have been fetched.
  const options = (await findPristineBranch(context.repository)) ? {} : { 'pristine-tar': false };
  const wanted = { source: top.source, upstreamVersion: parseVersion(top.version).upstream, tree };
  const directory = context.effects.temporaryDirectory();
  try {
    return await provideOrigs(context, { ...wanted, directory, alsoIn: output, tarballDir, options, env });
  } catch (error) {
    if (isRequired || !(error instanceof GbpError) || !notFound.includes(error.code)) throw error;
    context.log.debug(error.message);
    return [];
  }
}

/** The upstream files for which dpkg-source would refuse these origs: changed or added, and by no patch. */
export async function strayFiles(
  context: Context<unknown>,
  tree: string,
  origs: readonly ProvidedOrig[],
): Promise<readonly string[]> {
  const read = readerOf(tree);
  if (!(await isQuilt(read)) || commitsByItself(await readSourceOptions(read))) return [];
  const [ours, unpacked] = await Promise.all([listDirectory(context, tree), unpackOrigs(context, origs)]);
  const against = (theirs: Listing): string[] => {
    const { changed, added } = compare(theirs, ours, isUpstream);
    return [...changed.filter((path) => theirs.get(path)?.id !== ours.get(path)?.id), ...added];
  };
  const stray = against(await listDirectory(context, unpacked));
  if (stray.length === 0 || (await applySeries(context, unpacked, read))) return stray;
  // Some keep their patches applied in git.
  return against(await listDirectory(context, unpacked)).length === 0 ? [] : stray;
}

/** Some keep their patches applied in git, and an orig must be without them. dpkg-source puts them back. */
async function takePatchesOff(context: Context<unknown>, tree: string): Promise<void> {
  const read = readerOf(tree);
  if (!(await isQuilt(read))) return;
  rmSync(join(tree, '.pc'), { recursive: true, force: true });
  if ((await awaitsPatches(context, tree, read)) || (await unapplySeries(context, tree, read))) return;
  throw new GbpError(
    'patch-does-not-apply',
    'Cannot make an orig from the tree: debian/patches/series neither applies to it nor comes off it',
    "Refresh the patches with 'gbp pq'.",
  );
}

/** Packs the tree less `debian/`, with bytes that depend on its files and on `time` alone. */
export async function makeOrig(
  context: Context<unknown>,
  tree: string,
  { top, time }: Subject,
  version: string,
): Promise<void> {
  await takePatchesOff(context, tree);
  const orig = { source: top.source, version: parseVersion(version).upstream, compression: 'gzip' } as const;
  const fixed = ['--format=gnu', '--sort=name', `--mtime=@${time}`, '--owner=0', '--group=0', '--numeric-owner'];
  const names = ['--anchored', '--exclude=./debian', `--transform=s,^\\.,${orig.source}-${orig.version},S`];
  const tar = context.start('tar', ['-c', ...fixed, '--mode=go=rX', ...names, '.'], {
    cwd: tree,
    stdin: 'ignore',
    env: { TAR_OPTIONS: undefined, TAPE: undefined },
  });
  await Promise.all([compress(context, tar.stdout, join(tree, '..', origName(orig)), orig), tar.done]);
}
