/** Columns left for text in an 80-column line, after the bullet. */
const width = 76;

/** In characters, not UTF-16 units. */
export function lengthOf(text: string): number {
  return Array.from(text).length;
}

/** Splits at whatever some reader takes for a line end, so that no text can pose as a heading or a trailer. */
export function splitLines(text: string): string[] {
  // eslint-disable-next-line no-control-regex
  return text.split(/\r\n|[\n\v\f\r\x1c-\x1e\x85\u2028\u2029]/);
}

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
