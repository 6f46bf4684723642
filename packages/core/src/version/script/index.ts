import { conventionalVersion } from './conventional.ts';
import { scriptLines } from './lines.ts';
import {
  answeredVersions,
  headerVersions,
  manualVersions,
  noticeVersions,
  parserVersions,
  printedVersions,
  revisionKeywords,
} from './statements.ts';
import { assignedVersions, versionsInParts } from './variables.ts';

/** Matches `tidy-logs.py` as that, `tidy-logs` or `tidy_logs`. */
function namePattern(fileName: string | undefined): string {
  const stem = fileName?.replace(/\.[a-z]{2,4}$/, '').match(/[a-z\d]+/gi);
  return stem ? String.raw`${stem.join('[-_.+]*')}(?:\.[a-z]{2,4})?` : '(?!)';
}

/**
 * The version that a script states, read without running it. The surest kind of statement that it has decides.
 * If those of that kind disagree there is no version, rather than a guess.
 * @param fileName Without its directory. It finds `TIDY_VERSION=1.4` and `echo "tidy 1.4"`.
 */
export function scriptVersion(script: string, fileName?: string): string | undefined {
  const conventional = conventionalVersion(script);
  if (conventional) return conventional;
  const lines = scriptLines(script);
  const name = namePattern(fileName);
  const prefixed = new RegExp(`^_*(?:p|prog|program|app|my|self|tool|${name})_?ver(?:sion)?$`, 'i');
  const kinds = [
    (): string[] => assignedVersions(lines, /^(__version__|__VERSION__|VERSION)$/),
    (): string[] => parserVersions(lines),
    (): string[] => assignedVersions(lines, /^_*(version|version_?(string|str|number|info))_*$/i),
    (): string[] => assignedVersions(lines, prefixed),
    (): string[] => printedVersions(lines, name),
    (): string[] => assignedVersions(lines, /^_*script_?ver(sion)?$/i),
    (): string[] => headerVersions(lines, name),
    (): string[] => manualVersions(lines, name),
    (): string[] => assignedVersions(lines, /^(ver|release)$/i, { printed: true }),
    (): string[] => noticeVersions(lines),
    (): string[] => revisionKeywords(lines),
    (): string[] => answeredVersions(lines),
    (): string[] => versionsInParts(lines),
  ];
  for (const find of kinds) {
    const [version, other] = new Set(find());
    if (version) return other ? undefined : version;
  }
  return undefined;
}
