import { GbpError } from '../errors.ts';
import { encodingFault } from '../text/dpkg-encoding.ts';
import { tryParseVersion } from '../version/parse.ts';
import { isComment, linesOf, parseHeading } from './lines.ts';
import { changelogEntries } from './parse.ts';
import type { ChangelogProblem, TopEntry } from './types.ts';

function malformed(name: string, { line, reason }: ChangelogProblem): GbpError {
  return new GbpError(
    'bad-changelog',
    `${name}:${line}: ${reason}`,
    "Mend that line. 'man deb-changelog' describes the format.",
  );
}

function requireEncoding(bytes: Buffer, name: string): void {
  const fault = encodingFault(bytes);
  if (!fault) return;
  throw new GbpError(
    'bad-changelog-encoding',
    `${name}:1: dpkg cannot read a changelog with ${fault}`,
    'Save it as UTF-8 without a byte-order mark, with Unix line ends.',
  );
}

/** Why the file does not open with a heading, if it does not. */
function faultOfStart(bytes: Buffer): ChangelogProblem | undefined {
  for (const { text, number: line } of linesOf(bytes)) {
    if (!text.trim() || isComment(text)) continue;
    if (parseHeading(text)) return undefined;
    const found = JSON.stringify(text.slice(0, 80));
    return { line, reason: `expected 'PACKAGE (VERSION) DISTRIBUTION; urgency=URGENCY', found ${found}` };
  }
  return undefined;
}

/**
 * The newest entry, at a cost that does not grow with the file. It throws if that entry is unusable.
 * @param name What messages call the file.
 */
export function readTopEntry(bytes: Buffer, name = 'debian/changelog'): TopEntry {
  requireEncoding(bytes, name);
  const fault = faultOfStart(bytes);
  if (fault) throw malformed(name, fault);
  const entry = changelogEntries(bytes).next().value;
  if (!entry) throw malformed(name, { line: 1, reason: 'the file has no entry' });
  const { line, version, trailer, problems } = entry;
  if (!tryParseVersion(version)) throw malformed(name, { line, reason: `'${version}' is not a Debian version` });
  if (!trailer) {
    throw malformed(name, problems.at(-1) ?? { line, reason: "the entry has no trailer (' -- NAME <EMAIL>  DATE')" });
  }
  return { ...entry, trailer };
}
