// Mail headers, broken and encoded so that their bytes are those that gbp writes.

const width = 77;

export const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

/** Where a line that is too long breaks: after a semicolon, else after a comma, else before a space, else a tab. */
function breakPoint(words: readonly string[]): number {
  const after = (mark: string): number => words.slice(0, -1).findLastIndex((word) => word.endsWith(mark)) + 1;
  const before = (space: string): number => words.findLastIndex((word) => word.startsWith(space));
  return [after(';'), after(','), before(' '), before('\t')].find((index) => index > 0) ?? 0;
}

/** @param value In ASCII. */
function fold(name: string, value: string): string {
  const lines: string[] = [];
  let prefix = `${name}: `;
  let words: string[] = [];
  for (const word of value.match(/[ \t]*[^ \t]+/gy) ?? []) {
    words.push(word);
    if (prefix.length + words.join('').length <= width) continue;
    const cut = breakPoint(words);
    if (cut === 0 && !prefix) continue;
    lines.push(prefix + words.slice(0, cut).join(''));
    words = cut === 0 ? [` ${word}`] : words.slice(cut);
    prefix = '';
  }
  return `${[...lines, prefix + words.join('')].join('\n')}\n`;
}

const asBase64 = (text: string): string => `=?utf-8?b?${Buffer.from(text).toString('base64')}?=`;

function asQuoted(text: string): string {
  const escape = (character: string): string =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '=$&');
  return `=?utf-8?q?${text.replace(/[^A-Za-z\d!*+/ -]/gu, escape).replaceAll(' ', '_')}?=`;
}

/** RFC 2047 words in the shorter encoding, each filling a line. */
function encodeWords(text: string, firstRoom: number): string[] {
  const encode = asBase64(text).length < asQuoted(text).length ? asBase64 : asQuoted;
  const words: string[] = [];
  let pending = '';
  for (const character of text) {
    if (encode(pending + character).length > (words.length === 0 ? firstRoom : width - 1)) {
      words.push(encode(pending));
      pending = '';
    }
    pending += character;
  }
  return [...words, encode(pending)];
}

/** @param address Follows the text, and is never encoded. */
export function formatField(name: string, text: string, address?: string): string {
  const line = text.replace(/[\r\n\v\f]+/g, ' ');
  if (isAscii(line)) return fold(name, address ? `${line} ${address}` : line);
  const encoded = `${name}: ${encodeWords(line, width - name.length - 2).join('\n ')}`;
  if (!address) return `${encoded}\n`;
  const lastLine = encoded.slice(encoded.lastIndexOf('\n') + 1);
  return `${encoded}${`${lastLine} ${address}`.length > width ? '\n' : ''} ${address}\n`;
}
