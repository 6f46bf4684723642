import { toBuffer, toBytes, toText, type Bytes } from '../bytes.ts';

/** Text in an unknown character set, or not in the one that it claims, is read as UTF-8 or else Latin-1. */
export function decodeCharset(bytes: Bytes, charset = 'utf-8'): string {
  if (/^(utf-?8|us-ascii)$/i.test(charset)) return toText(bytes);
  try {
    return new TextDecoder(charset, { fatal: true }).decode(toBuffer(bytes));
  } catch {
    return toText(bytes);
  }
}

export function decodeQuotedPrintable(text: Bytes): Bytes {
  return text.replace(/=(?:\n|([\da-f]{2}))/gi, (_, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : '',
  );
}

/** Decodes the encoded words of RFC 2047. The result is one line. */
export function decodeWords(field: string): string {
  return field
    .replace(/\?=[ \t]+=\?/g, '?==?')
    .replace(/=\?([\w-]+)\?([bq])\?([^?]*)\?=/gi, (_, charset: string, method: string, data: string) => {
      const isBase64 = method.toLowerCase() === 'b';
      const bytes = isBase64 ? toBytes(Buffer.from(data, 'base64')) : decodeQuotedPrintable(data.replaceAll('_', ' '));
      return decodeCharset(bytes, charset).replace(/[\r\n\0]/g, ' ');
    });
}
