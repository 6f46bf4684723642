import { GbpError, utf8OrLatin1 } from '@gbp-ts/core';

/** Bytes as a Latin-1 string, one character to a byte, so that they can be searched and be keys without decoding. */
export type Bytes = string;

/** Well below the longest string that Node can hold. */
export const largestFile = 1 << 28;

export function toBytes(content: Buffer | string): Bytes {
  if (content.length <= largestFile)
    return (typeof content === 'string' ? Buffer.from(content) : content).toString('latin1');
  throw new GbpError(
    'too-large-to-patch',
    'A patch, or a file that it changes, is larger than 256 MiB',
    'Split the patch, or change that file in debian/rules instead.',
  );
}

export const toBuffer = (bytes: Bytes): Buffer => Buffer.from(bytes, 'latin1');

export const toText = (bytes: Bytes): string => utf8OrLatin1(toBuffer(bytes));

/** Each line keeps its line end. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
