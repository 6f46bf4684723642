import { decodeText, GbpError, readIfPresent } from '@gbp-ts/core';

const linesSearched = 50;
const longestLine = 1000;
const assignment = /(?:^|[\s(;$:])VERSION\)?\s*:?=\s*(?:(?:qv|version->declare)\()?(['"]?)(v?\d[\w.+~-]*)\1(?![\w.])/;
const cvsId = /\$Id: .*?,v (\d[\d.]*) /;

/** A `VERSION` or `$VERSION` that is set near the top, else the revision in a CVS Id. */
export function versionOfScript(text: string): string | undefined {
  const lines = text.split('\n', linesSearched).map((line) => line.slice(0, longestLine));
  const code = lines.filter((line) => !line.trimStart().startsWith('#'));
  return (
    code.map((line) => assignment.exec(line)?.[2]).find(Boolean) ??
    lines.map((line) => cvsId.exec(line)?.[1]).find(Boolean)
  );
}

export function readScriptVersion(path: string): string {
  const bytes = readIfPresent(path);
  if (!bytes) throw new GbpError('script-missing', `There is no script ${path}`, "Check 'script' in release.conf.");
  const version = versionOfScript(decodeText(bytes));
  if (version) return version;
  throw new GbpError(
    'script-version-missing',
    `Cannot find a version in the first ${linesSearched} lines of ${path}`,
    "Set one there, as in VERSION='1.0', or add a CVS Id.",
  );
}
