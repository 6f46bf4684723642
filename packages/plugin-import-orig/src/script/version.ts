import { errorMessage, GbpError } from '@gbp-ts/core';

const variableLines = 50;
const longestLine = 500;

const declarers = /^\s*(?:(?:our|my|local|export|readonly|declare|typeset|-[a-z]+|use|constant|const|let|var)\s+)*/i;

/** An assignment in sh, Perl, Python, Ruby, PHP, JavaScript or Tcl, after the words that declare it. */
const assignment =
  /^(?:\(?\$?(?:\w+::)*VERSION\)?(?:\s*:\s*\w+)?\s*(?::?=|=>)|set\s+VERSION\s)\s*(?:qq?[({[/]|['"])?v?(\d[\w.+~:-]*)/;

/** `$Id: name,v 1.23 …` from CVS and `$Id: name 123 …` from Subversion, in a comment or in a string. */
const idString = /\bId::? +\S{1,255} +(\d+(?:\.\d+)*) |\$Id::? [^$\n]{1,255}?,v (\d+(?:\.\d+)+) /;

/** The version that a script states in one of the usual ways. */
export function statedVersion(script: string): string | undefined {
  const statements = script
    .split('\n', variableLines)
    .flatMap((line) => (/^\s*(#|\/\/)/.test(line) ? [] : line.slice(0, longestLine).split(';')));
  const [assigned] = statements.flatMap((statement) => assignment.exec(statement.replace(declarers, ''))?.[1] ?? []);
  const [, revision, spacedRevision] = idString.exec(script) ?? [];
  return assigned ?? spacedRevision ?? revision;
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern.replaceAll('(?P<', '(?<'), 'm');
  } catch (error) {
    throw new GbpError(
      'bad-version-regex',
      `Cannot read --version-regex: ${errorMessage(error)}`,
      'Write it as Perl or JavaScript would.',
    );
  }
}

/** The group `version`, else the first group, else the whole match. */
export function matchVersion(text: string, pattern: string): string | undefined {
  const match = compile(pattern).exec(text);
  return (match?.groups?.version ?? match?.[1] ?? match?.[0])?.trim();
}

/** The version among words such as `tidy-logs 1.4 (2024-01-02)`. */
export function printedVersion(output: string): string | undefined {
  const numbers = output
    .split(/[\s,;()]+/)
    .flatMap((word) => /^v?(\d(?:[\w.+~:-]*[\w+~])?)[.:]?$/.exec(word.slice(0, 100))?.[1] ?? []);
  return numbers.find((number) => number.includes('.')) ?? numbers[0];
}
