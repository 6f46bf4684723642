import { GbpError } from '@gbp-ts/core';
import { parseFirstParagraph } from '@gbp-ts/core/control';
import { versionToTag } from '@gbp-ts/core/version';
import { commitsByItself } from '../../sources/committed.ts';
import { isPackaging, listPaths } from '../../sources/listing.ts';
import { awaitsPatches, readSeries } from '../../sources/patches.ts';
import { submodulesOf } from '../checks/differences.ts';
import { checkUpstream, type Upstream } from '../checks/upstream.ts';
import type { Findings } from '../findings.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';
import { lastQuiltMode, makesPatches, quiltModeOf } from './message.ts';
import { origOfService } from './orig.ts';

/** The layouts that each mode can describe. Those that make patches take any. */
const layoutsOf: Readonly<Record<string, string>> = {
  gbp: 'unapplied',
  unapplied: 'unapplied',
  dpm: 'applied',
  nofix: 'applied',
  baredebian: 'bare',
};

/** The service runs dgit, which overlooks far less than dpkg-source does. */
const counts = (path: string): boolean => !isPackaging(path) && !/(^|\/)\.gitignore$/.test(path);

/** What dgit 10 refuses and git-debpush lets pass. The service may run another version, so these only warn. */
function warnOfDgit({ log }: UploadContext, { files, sourceOptions }: Release, mode?: string): void {
  const warn = (what: string): void =>
    log.warn(`The service runs dgit, which may refuse ${what}. The version is then used up`);
  for (const path of ['debian/source/local-options', 'debian/source/local-patch-header']) {
    if (files.has(path)) warn(`a commit that has ${path}`);
  }
  if (/^(gbp|dpm|unapplied|baredebian)$/.test(mode ?? '') && /^[ \t-]*single-debian-patch/m.test(sourceOptions)) {
    warn(`single-debian-patch in the quilt mode ${mode}`);
  }
}

function checkFormat({ format, isNative, sourceOptions }: Release): void {
  if (format.type === 'quilt' || format.type === 'native') return;
  // The service sees no tarballs, which is how dpkg-source would tell whether such a package is native.
  const needed = isNative ? '-sn' : '-sk';
  if (format.version === '1.0' && new RegExp(`^${needed} *$`, 'm').test(sourceOptions)) return;
  throw new GbpError(
    'format-not-for-tag2upload',
    `tag2upload cannot tell whether this package of format ${format.version} has an orig`,
    `Use format 3.0 (quilt) or 3.0 (native). With 1.0, add the line ${needed} to debian/source/options.`,
  );
}

/** With dput, dpkg-source finds this. Here it would come to light when the tag is public. */
async function checkName({ top, read }: Release): Promise<void> {
  const control = await read('debian/control');
  const name = control && parseFirstParagraph(control, 'debian/control').get('Source');
  if (name === top.source) return;
  throw new GbpError(
    'source-name-differs',
    `debian/changelog is for ${top.source}, and debian/control for ${name ?? 'no source package'}`,
    'Give both the same name.',
  );
}

function checkMode(mode: string, { layout }: Upstream, hasPatches: boolean): void {
  const wanted = layoutsOf[mode];
  const fits = wanted ? wanted === layout : layout === 'applied' || layout === 'merged';
  if (fits || (!hasPatches && layout === 'unapplied' && mode !== 'baredebian')) return;
  const held = {
    unapplied: 'the patches unapplied',
    applied: 'the patches applied',
    bare: 'debian/ alone',
    merged: 'changes that have no patch',
  };
  throw new GbpError(
    'wrong-quilt-mode',
    `The quilt mode ${mode} does not suit this commit, which holds ${held[layout]}`,
    "Leave out --quilt, and 'quilt' in gbp.conf.",
  );
}

async function findMode(context: UploadContext, release: Release, findings: Findings): Promise<string | undefined> {
  const { repository, options } = context;
  const { upstreamTag: tag, commit } = release;
  await findings.check(() => checkFormat(release));
  await findings.check(() => checkName(release));
  const submodules = submodulesOf(release);
  if (submodules.length > 0) {
    const message = `The service will not see the files of the submodules ${listPaths(submodules)}`;
    findings.add(new GbpError('submodules-in-tag', message, "Upload with 'gbp upload TARGET'."));
  }
  if (release.isNative) return undefined;
  if (!tag) {
    const message = `tag2upload needs the upstream tag ${versionToTag(options['upstream-tag'], release.upstreamVersion)}, which is missing`;
    throw new GbpError(
      'upstream-tag-missing',
      message,
      'Fetch or make it, or give the format of your tags with --upstream-tag.',
    );
  }
  const last = await lastQuiltMode(context, release);
  const origs = await origOfService(context, release, tag);
  // The service takes such a tree for the patched one, so it would undo the patches that git holds unapplied.
  const mayDiffer =
    (makesPatches(options.quilt ?? last) || commitsByItself(release.sourceOptions)) &&
    !(await awaitsPatches(context, repository.root, release.read));
  const upstream = await checkUpstream(context, release, findings, { origs, origin: tag, mayDiffer, counts });
  if (upstream.layout !== 'bare' && !(await repository.isAncestor(`refs/tags/${tag}`, commit))) {
    const remedy = 'Merge it, or give the format of your tags with --upstream-tag.';
    findings.add(
      new GbpError('upstream-not-ancestor', `The upstream tag ${tag} is not in the history of HEAD`, remedy),
    );
  }
  if (release.format.type !== 'quilt') return undefined;
  if (!options.quilt) return quiltModeOf(release, upstream, last);
  checkMode(options.quilt, upstream, (await readSeries(release.read)).length > 0);
  return options.quilt;
}

/** Holds the commit against the upstream tag, as the service will, and returns the quilt mode. */
export async function checkSources(
  context: UploadContext,
  release: Release,
  findings: Findings,
): Promise<string | undefined> {
  const mode = await findMode(context, release, findings);
  warnOfDgit(context, release, mode);
  return mode;
}
