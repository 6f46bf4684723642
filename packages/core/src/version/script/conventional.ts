const variableLines = 50;
const longestLine = 500;

const separators = /;|&&|\|\||[{,]\s/;
const declarers =
  /^\s*(?:(?:then|our|my|local|export|readonly|declare|typeset|-[a-z]+|use|constant|const|let|var)\s+)*/i;

/** An assignment in sh, make, Perl, Python, Ruby, PHP, JavaScript or Tcl, after the words that declare it. */
const variable = /^(?:\(?\$?(?:\w*::)*VERSION\)?(?:\s*:\s*\w+)?\s*(?:=>|:?=)|set\s+VERSION\s)\s*/;
/** A value that goes on with another variable is not known until the script runs. */
const value = /^(?:(?:qv|version->(?:declare|new|parse))\(\s*)?(?:qq?[({[/]|['"])?(v?\d[\w.+~:-]*)(?![\w.+~:$-])/;

/** `$Id: name,v 1.23 …` from CVS and `$Id: name 123 …` from Subversion, in a comment or in a string. */
const idString = /\bId::? +\S{1,255} +(\d+(?:\.\d+)*) |\$Id::? [^$\n]{1,255}?,v (\d+(?:\.\d+)+) /;

function assignedIn(statement: string): string[] {
  const bare = statement.replace(declarers, '');
  const start = variable.exec(bare)?.[0];
  return (start && value.exec(bare.slice(start.length))?.slice(1)) || [];
}

/** A `VERSION` variable in its first 50 lines, else a CVS or Subversion Id. */
export function conventionalVersion(script: string): string | undefined {
  const [assigned] = script
    .split('\n', variableLines)
    .flatMap((line) => (/^\s*(#|\/\/)/.test(line) ? [] : line.slice(0, longestLine).split(separators)))
    .flatMap(assignedIn);
  const [, revision, spacedRevision] = idString.exec(script) ?? [];
  return assigned ?? spacedRevision ?? revision;
}
