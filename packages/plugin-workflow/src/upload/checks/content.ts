import { basename, join } from 'node:path';
import { GbpError, withProgress } from '@gbp-ts/core';
import { countOf, isBookkeeping, isPackaging, isSameFile, listDirectory, listPaths } from '../../sources/listing.ts';
import type { Listing } from '../../sources/listing.ts';
import { unapplySeries } from '../../sources/patches.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';
import { compareWithGit, describe, submodulesOf, warnOfConversions, type Comparison } from './differences.ts';
import type { Upstream } from './upstream.ts';

/** dpkg-source never packs these. */
const stayAtHome = /^debian\/(source\/local-(options|patch-header)|files(\.new)?)$/;

async function unpack(context: UploadContext, dsc: string, withPatches: boolean): Promise<string> {
  const tree = join(context.effects.temporaryDirectory(), 'tree');
  const args = ['--no-copy', ...(withPatches ? [] : ['--skip-patches']), '-x', dsc, tree];
  const { exitCode, stderr } = await context.run('dpkg-source', args, { check: false });
  if (exitCode === 0) return tree;
  throw new GbpError('bad-source-package', `Cannot unpack ${basename(dsc)}:\n${stderr.trim()}`, 'Build it again.');
}

/** Whether the package differs from git here only as dpkg-source makes it. */
function isDpkgsDoing(release: Release, upstream: Upstream | undefined, actual: Listing, path: string): boolean {
  const [ours, theirs] = [release.files.get(path), actual.get(path)];
  if (!theirs && (stayAtHome.test(path) || isBookkeeping(path))) return true;
  // It makes the rules executable, and a diff of format 1.0 carries no modes.
  const losesMode = path === 'debian/rules' || (upstream !== undefined && release.format.type === undefined);
  if (losesMode && ours?.id === theirs?.id && ours?.mode.slice(0, 2) === theirs?.mode.slice(0, 2)) return true;
  if (!upstream) return false;
  // These were held against git as files of the orig.
  const isAsInOrig = !isPackaging(path) && isSameFile(theirs, upstream.pristine.get(path));
  if (upstream.layout !== 'merged') return isAsInOrig;
  const isMadeOfChanges = /^(\.pc\/|debian\/patches\/(series$|debian-changes))/.test(path);
  return (isAsInOrig && isBookkeeping(path)) || (release.format.type === 'quilt' && isMadeOfChanges);
}

/** Unpacks the source package as its users will, and compares each file with the commit. */
export async function checkContent(
  context: UploadContext,
  release: Release,
  dsc: string,
  upstream: Upstream | undefined,
): Promise<void> {
  const { log } = context;
  const isMerged = release.format.type === 'quilt' && upstream?.layout === 'merged';
  const withPatches = release.format.type !== 'quilt' || isMerged;
  const tree = await withProgress(log, `Unpacking ${basename(dsc)}`, () => unpack(context, dsc, withPatches));
  const compareTree = async (): Promise<Comparison> => {
    const actual = await listDirectory(context, tree);
    return compareWithGit(context, release, actual, (path) => !isDpkgsDoing(release, upstream, actual, path));
  };
  let found = await compareTree();
  // Beside the changes that dpkg-source makes a patch of, git may hold a series that is not applied.
  if (isMerged && countOf(found) > 0 && (await unapplySeries(context, tree, release.read))) found = await compareTree();
  warnOfConversions(context, found);
  const submodules = submodulesOf(release);
  if (submodules.length > 0) log.warn(`The submodules ${listPaths(submodules)} were not compared with git`);

  const omitsOnPurpose = /^[ \t-]*tar-ignore/m.test(release.sourceOptions) && found.removed.length > 0;
  if (omitsOnPurpose) log.warn(`The package has a 'tar-ignore' option, and lacks ${listPaths(found.removed)}`);
  const differences = omitsOnPurpose ? { ...found, removed: [] } : found;
  if (countOf(differences) === 0) return;
  throw new GbpError(
    'content-differs',
    `${basename(dsc)} differs from what git holds at ${release.commit.slice(0, 12)}:${describe(differences, 'the package')}`,
    context.options.changes
      ? 'Build it again from this commit, or drop --changes.'
      : 'Check .gitattributes and debian/source/options.',
  );
}
