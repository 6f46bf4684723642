import { namesIn } from '@gbp-ts/core';
import { compareVersions } from '@gbp-ts/core/version';

interface ReleasedFile {
  readonly name: string;
  readonly version: string;
  /** Whether it is a checksum or signature of the archive. */
  readonly isCompanion: boolean;
}

export const archiveEnding = /\.(?:tar(?:\.(?:gz|bz2|xz|lz|lzma|zst|Z))?|tgz|tbz2?|txz|zip)$/;
export const companionEndings = ['.asc', '.sig', '.md5', '.sha1', '.sha256', '.sha512', '.md5sum', '.sha256sum'];

/** Reads `PREFIX-VERSION.tar.gz` and its like. `foo-doc-1.0` and `foo-2fa-1.0` are not versions of `foo`. */
export function parseReleasedFile(prefix: string, name: string): ReleasedFile | undefined {
  const companion = companionEndings.find((ending) => name.endsWith(ending)) ?? '';
  const archive = name.slice(0, name.length - companion.length);
  if (!archive.startsWith(`${prefix}-`) || !archiveEnding.test(archive)) return undefined;
  const version = archive.slice(prefix.length + 1).replace(archiveEnding, '');
  const isVersion = /^v?\d+($|[._]|-(?!.*\.)|[a-z][^-]*$)/.test(version) && !/\s|-snap($|-)/.test(version);
  return isVersion ? { name, version, isCompanion: companion !== '' } : undefined;
}

/** Debian's order, in which `1.0-rc1` and `1.0beta` also come before `1.0`. */
export function compareReleases(left: string, right: string): number {
  const plain = (version: string): string =>
    version
      .replace(/^v/, '')
      .replace(/[-._~]?(alpha|beta|pre|rc|dev|trial|[ab](?=\d))/i, '~$1')
      .replaceAll('-', '+');
  return compareVersions(plain(left), plain(right));
}

/** Perl's tarballs put a `v` before some versions. */
export function isSameVersion(left: string, right: string): boolean {
  return left.replace(/^v/, '') === right.replace(/^v/, '');
}

/** A package's archives and their companions in a folder, the oldest first. */
export function releasedFiles(folder: string, prefix: string): ReleasedFile[] {
  const files = namesIn(folder);
  return files
    .flatMap((name) => parseReleasedFile(prefix, name) ?? [])
    .sort((left, right) => compareReleases(left.version, right.version));
}

/** `foo.tar.gz` for `foo-1.2.tar.gz`; nothing for a name without the version. */
export function withoutVersion(name: string, version: string): string | undefined {
  const part = [`-${version}`, `-v${version}`].find((text) => name.includes(`${text}.`) || name.includes(`${text}-`));
  return part && name.slice(0, name.lastIndexOf(part)) + name.slice(name.lastIndexOf(part) + part.length);
}
