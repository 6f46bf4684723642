import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GbpError, lstatIfPresent, readIfPresent } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat } from '@gbp-ts/core/control';
import { checkTarball, detectCompression, origName } from '@gbp-ts/core/tarball';
import { parseVersion } from '@gbp-ts/core/version';
import { packTree } from '../build/pack.ts';
import { compareReleases } from '../formats/tarball-names.ts';
import { preparedFiles } from '../plan/prepared.ts';
import { isKnown, type Project } from '../project/project.ts';
import { CvsSource } from '../vcs/cvs.ts';
import { findVersionControl } from '../vcs/open.ts';

interface SourceTree {
  readonly tree: string;
  /** Beside the tree. A native package has none. */
  readonly orig: string | undefined;
}

/** Exports the packaging, and returns the path of its `debian/`. Nothing if the package has no version control. */
async function exportPackaging({ context, settings, choices }: Project, folder: string): Promise<string | undefined> {
  const source = settings.get('cvsdebpath')
    ? new CvsSource(context, settings, 'cvsdebpath')
    : (await findVersionControl(context, settings))?.open(context, settings);
  if (!source) return undefined;
  await source.export(await source.head(choices.branch ?? settings.get('debianbranch')), folder);
  // A module for the packaging alone may be the debian/ itself.
  const candidates = [join(folder, 'debian'), ...(settings.get('cvsdebpath') ? [folder] : [])];
  return candidates.find((candidate) => existsSync(join(candidate, 'changelog')));
}

async function unpack({ context }: Project, tarball: string, folder: string): Promise<string> {
  await checkTarball(context, tarball);
  await context.run('tar', ['--no-same-owner', '-xf', tarball], { cwd: folder, env: { TAR_OPTIONS: undefined } });
  const [only, another] = readdirSync(folder);
  return only && !another && lstatIfPresent(join(folder, only))?.isDirectory() ? join(folder, only) : folder;
}

/** The source package's name and upstream version, which must be those of the release. */
function readIdentity(
  { settings, name }: Project,
  debian: string,
  released: string,
): { source: string; version: string; hasOrig: boolean } {
  const changelog = join(debian, 'changelog');
  if (!existsSync(changelog)) {
    throw new GbpError(
      'no-packaging',
      `Neither the version control nor the release of ${name} has a debian/changelog`,
      "Commit a debian/, or name its place with 'cvsdebpath' or 'debianbranch' in release.conf.",
    );
  }
  const { source, version } = readTopEntry(readFileSync(changelog));
  if (source !== (settings.get('package') ?? source))
    throw settings.invalid('package', `debian/changelog calls it '${source}'.`);
  const { upstream } = parseVersion(version);
  if (compareReleases(upstream, released) !== 0) {
    throw new GbpError(
      'packaging-version-differs',
      `debian/changelog is for ${source} ${upstream}, but the newest release is ${released}`,
      `Commit a changelog entry for ${released}, or prepare the release ${upstream}.`,
    );
  }
  const format = parseSourceFormat(readIfPresent(join(debian, 'source/format')));
  return { source, version: upstream, hasOrig: !isNative(format, version) };
}

/** Lays out in `folder` what a Debian builder needs: the newest release with the committed `debian/`, and its orig. */
export async function assembleSourceTree(project: Project, folder: string): Promise<SourceTree> {
  if (!(await isKnown(project))) throw project.config.unknown(project.name);
  const { context, settings } = project;
  const release = await preparedFiles(project);
  const file = release.files.find(({ name }) => /\.(gz|tgz|xz|bz2)$/.test(name)) ?? release.files[0];
  if (!file) throw new TypeError('A release has a file');
  let upstream = join(folder, 'upstream');
  mkdirSync(upstream);
  if (file.kind === 'script') copyFileSync(file.path, join(upstream, basename(settings.path('script') ?? '')));
  else upstream = await unpack(project, file.path, upstream);

  const packaging = await exportPackaging(project, join(folder, 'packaging'));
  const { source, version, hasOrig } = readIdentity(project, packaging ?? join(upstream, 'debian'), release.version);
  const tree = join(folder, `${source}-${version}`);
  renameSync(upstream, tree);
  const compression = file.kind === 'script' ? 'gzip' : detectCompression(file.path);
  const orig = hasOrig ? join(folder, origName({ source, version, compression })) : undefined;
  if (orig && file.kind === 'script') await packTree(context, tree, basename(tree), orig);
  else if (orig) copyFileSync(file.path, orig);
  if (packaging) {
    rmSync(join(tree, 'debian'), { recursive: true, force: true });
    renameSync(packaging, join(tree, 'debian'));
  }
  return { tree, orig };
}
