import { utf8OrLatin1 } from '@gbp-ts/core';

/** Bytes as a Latin-1 string, one character to a byte, so that they can be searched and be keys without decoding. */
export type Bytes = string;

export function toBytes(content: Buffer | string): Bytes {
  return (typeof content === 'string' ? Buffer.from(content) : content).toString('latin1');
}

export const toBuffer = (bytes: Bytes): Buffer => Buffer.from(bytes, 'latin1');

export const toText = (bytes: Bytes): string => utf8OrLatin1(toBuffer(bytes));

/** Each line keeps its line end. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
