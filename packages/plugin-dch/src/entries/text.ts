/** Columns left for text in an 80-column line, after the bullet. */
const width = 76;

// Whatever some reader takes for a line end, so that no text can pose as a heading or a trailer.
// eslint-disable-next-line no-control-regex
const lineEnd = /\r\n|[\n\v\f\r\x1c-\x1e\x85\u2028\u2029]/;

/** In characters, not UTF-16 units. */
export function lengthOf(text: string): number {
  return text.length - (text.match(/[\u{10000}-\u{10ffff}]/gu)?.length ?? 0);
}

export const isOneLine = (text: string): boolean => !lineEnd.test(text);
export const splitLines = (text: string): string[] => text.split(lineEnd);
export const oneLine = (text: string): string => (isOneLine(text) ? text : splitLines(text).join(' '));

/** Breaks a long line between words. A list item keeps its indentation, and `Closes:` stays with its first bug. */
export function wrapLine(line: string): string[] {
  if (lengthOf(line) <= width) return [line];
  const lead = /^\s*(?:[-*+] )?/.exec(line)?.[0] ?? '';
  const [first = '', ...words] = line
    .slice(lead.length)
    .trim()
    .split(/(?<!(?:closes|lp):| ) +/i);
  const lines = [lead + first];
  for (const word of words) {
    const last = lines.pop() ?? '';
    const fits = lengthOf(last) + 1 + lengthOf(word) <= width;
    lines.push(...(fits ? [`${last} ${word}`] : [last, ' '.repeat(Math.min(lead.length, width / 2)) + word]));
  }
  return lines;
}
