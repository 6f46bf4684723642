export interface Guess {
  readonly name: string | undefined;
  readonly version: string | undefined;
}

export const archiveSuffix = /\.(?:tar(?:\.(?:gz|bz2|xz|lzma|lz|zstd?))?|tgz|tbz2?|txz|tlz|tzst|zip|xpi)$/i;

/** As lenient as gbp, which allows capitals and `~` too. */
export const isPackageName = (text: string): boolean => /^[a-z\d][a-z\d.+~-]+$/i.test(text);

const versionStart = /(?:^|[-_])[vV]?(?=\d)/g;

/** Where the version starts. A name may have numbers in it too, as `font-3270-2.3` has. */
function findVersion(stem: string, source: string | undefined): RegExpExecArray | undefined {
  const starts = [...stem.matchAll(versionStart)];
  const rest = (start: RegExpExecArray): string => stem.slice(start.index + start[0].length);
  return (
    starts.find(({ index }) => index === source?.length && stem.startsWith(source)) ??
    starts.find(
      (start) =>
        start[0] === '_' && /^[a-z\d.+-]+$/.test(stem.slice(0, start.index)) && !/^\d+-\d+\./.test(rest(start)),
    ) ??
    starts.find((start) => /^(\d+\.\d|\d{4}-\d\d-\d\d)/.test(rest(start))) ??
    starts.at(-1)
  );
}

/**
 * What the name of an archive or directory says. The version may be one that Debian does not allow.
 * @param source The package's name, if it is known.
 */
export function guessFromName(fileName: string, source?: string): Guess {
  const stem = fileName
    .slice(0, 255)
    .replace(archiveSuffix, '')
    .replace(/\.orig(-[a-z\d-]+)?(\.gbp)?$|\.gbp$/i, '');
  const start = findVersion(stem, source);
  if (!start) return { name: undefined, version: undefined };
  const name = stem.slice(0, start.index).replaceAll('_', '-');
  return { name: isPackageName(name) ? name : undefined, version: stem.slice(start.index + start[0].length) };
}

/** Debian adds words to upstream's names, as in `python-foo` and `libfoo-bar-perl`, and drops version numbers. */
export function namesResemble(left: string, right: string): boolean {
  const [first = '', second = ''] = [left, right].map((name) =>
    name.toLowerCase().replace(/[-_](src|source)$|[^a-z]/g, ''),
  );
  return first.includes(second) || second.includes(first);
}
