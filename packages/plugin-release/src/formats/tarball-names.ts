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

/** Packages whose names start as a tarball's does. After the version may come a wheel's tags or a jar's classifier. */
export const packageEnding = /\.(?:whl|crate|gem|[jwe]ar)$/;

/** Whether a file is certain to be meant for users, whatever its name says of the version. */
export function isBundleName(name: string): boolean {
  return archiveEnding.test(name) || packageEnding.test(name) || /\.(de[bp]|rpm)$/.test(name);
}

/** Reads `PREFIX-VERSION.tar.gz` and its like. `foo-doc-1.0` and `foo-2fa-1.0` are not versions of `foo`. */
export function parseReleasedFile(prefix: string, name: string): ReleasedFile | undefined {
  const companion = companionEndings.find((ending) => name.endsWith(ending)) ?? '';
  const file = name.slice(0, name.length - companion.length);
  const ending = archiveEnding.exec(file) ?? packageEnding.exec(file);
  // Python's tools spell a name in lower case with underscores.
  const starts = [prefix, prefix.toLowerCase().replace(/[-.]/g, '_'), prefix.replace(/[-.]/g, '_')];
  if (!ending || !starts.some((start) => file.startsWith(`${start}-`))) return undefined;
  const rest = file.slice(prefix.length + 1, ending.index);
  const version = archiveEnding.test(file) ? rest : rest.replace(/-(?!(alpha|beta|pre|rc|dev)(\b|\d))[^]*/i, '');
  const isVersion = /^v?\d+($|[._]|-(?!.*\.)|[a-z][^-]*$)/.test(version) && !/\s|-snap($|-)/.test(rest);
  return isVersion ? { name, version, isCompanion: companion !== '' } : undefined;
}

/** Debian's order, in which `1.0-rc1` and `1.0beta` also come before `1.0`. */
export function compareReleases(left: string, right: string): number {
  if (isSameVersion(left, right)) return 0;
  const plain = (version: string): string =>
    version
      .replace(/^v/, '')
      .replace(/[-._~]?(alpha|beta|pre|rc|dev|trial|[ab](?=\d))(?:\.(?=\d))?/i, '~$1')
      .replaceAll('-', '+');
  return compareVersions(plain(left), plain(right));
}

/** Perl's tarballs put a `v` before some versions, and Python's spell `3.0.0-rc.1` as `3.0.0rc1`. */
function plainSpelling(version: string): string {
  const short = (_whole: string, word: string): string => (/^(alpha|beta)$/.test(word) ? word.charAt(0) : word);
  return version
    .toLowerCase()
    .replace(/^v/, '')
    .replace(/(?<=\d[-.]?(?:alpha|beta|rc|dev))(?=$|-\D|\.[a-z])/g, '0')
    .replace(/(?<=\d)[-._~]?(alpha|beta|a|b|rc|dev|post)[-._]?(?=\d)/g, short);
}

/** Python's tools write 2024.07.04 as 2024.7.4. */
const unpadded = (version: string): string => version.replace(/(?<=\.)0+(?=\d)/g, '');

export function isSameVersion(left: string, right: string): boolean {
  return plainSpelling(left) === plainSpelling(right);
}

/** Whether a file's name holds the version, in any ecosystem's spelling. */
export function namesVersion(name: string, version: string): boolean {
  const [text, wanted] = [unpadded(plainSpelling(name)), unpadded(plainSpelling(version))];
  const pieces = text.split(wanted);
  return pieces.some(
    (after, index) =>
      index > 0 && /[-_]v?$/.test(pieces[index - 1] ?? '') && /^($|[-_+]|\.(?!\d|dev\d|post\d))/.test(after),
  );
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
  const part = [`-${version}`, `-v${version}`, `-${unpadded(version)}`].find(
    (text) => name.includes(`${text}.`) || name.includes(`${text}-`),
  );
  return part && name.slice(0, name.lastIndexOf(part)) + name.slice(name.lastIndexOf(part) + part.length);
}
