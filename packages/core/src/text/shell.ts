import { GbpError } from '../errors.ts';

/** Makes `word` one word to a POSIX shell. */
export function quoteShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Splits at white space and honours quotes and backslashes, as a shell does. Expands nothing. */
export function splitShell(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const [piece] of line.matchAll(/\s+|'[^']*'|"(?:[^"\\]|\\[^])*"|\\[^]|[^\s'"\\]+|[^]/g)) {
    if (/^\s/.test(piece)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (piece === "'" || piece === '"') {
      throw new GbpError('unclosed-quote', `A quote is not closed in: ${line}`, 'Close it, or put a \\ before it.');
    } else {
      word = (word ?? '') + unquote(piece);
    }
  }
  return word === undefined ? words : [...words, word];
}

function unquote(piece: string): string {
  if (piece.startsWith("'")) return piece.slice(1, -1);
  if (piece.startsWith('"')) return piece.slice(1, -1).replace(/\\(["\\$`])/g, '$1');
  return piece.startsWith('\\') && piece.length > 1 ? piece.slice(1) : piece;
}
