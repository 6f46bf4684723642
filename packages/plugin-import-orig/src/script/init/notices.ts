/** The script's lines without the marks that make them comments. */
export function proseLines(script: string): string[] {
  return script.split('\n').map((line) =>
    line
      .slice(0, 500)
      .replace(/^\s*(#+|\/\/+|\/?\*+\/?|--|;+)/, '')
      .trimEnd()
      // The right side of a box, or the end of a C comment.
      .replace(/(?<=\s|^)(#+|\*+\/?)$/, '')
      .trimEnd(),
  );
}

/** The word or the sign, then a year. */
const dated = /(?:\bCopyright:?\s+(?:(?:\(c\)|©)\s*)?|FileCopyrightText:\s+|©\s*|^\s*\(c\)\s*)(\d{4}.{0,200})/i;
/** With no year first, it must start its line, and a name must follow. */
const undated =
  /^\s*(?:Copyright(?::|:? (?:\([cC]\)|©))|SPDX-FileCopyrightText:)\s+(?!YEAR|This |.*public domain)(\p{L}.{0,200})/u;
const yearsAlone = /^[\d\s,–-]+(by|and)?$/;
const indentOf = (line: string): number => line.search(/\S|$/);

/** A notice may be the value of a variable. */
const withoutClosingQuote = (text: string): string => text.replace(/^([^"]*?)(?:\\n)?"[;,]?$|^([^']*)'[;,]?$/, '$1$2');

/** What each copyright notice says, with the years and holders on the lines below it. */
export function findCopyrights(script: string): string[] {
  const lines = proseLines(script);
  const notices = lines.flatMap((line, index) => {
    const found = [(dated.exec(line) ?? undated.exec(line))?.[1]?.trim() ?? ''].map(withoutClosingQuote);
    if (!found[0]) return [];
    for (const below of lines.slice(index + 1, index + 20)) {
      const [text, last = ''] = [below.trim(), found.at(-1)];
      if (!text || dated.test(below) || /copyright|all rights reserved|licen[cs]e|^=|^["']{3}/i.test(text)) break;
      if (yearsAlone.test(last) || /(,| and| by)$/.test(last)) found[found.length - 1] = `${last} ${text}`;
      else if (/^\d{4}\b/.test(text)) found.push(text);
      else if (indentOf(below) > indentOf(line) + 1)
        found[found.length - 1] = `${last}${text.startsWith('<') ? '' : ','} ${text}`;
      else break;
    }
    return found;
  });
  return [...new Set(notices.map((notice) => notice.replaceAll('\\@', '@')))];
}
