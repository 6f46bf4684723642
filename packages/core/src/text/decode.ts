import { isUtf8 } from 'node:buffer';

/** Text as people save it: UTF-8 or UTF-16, with or without a mark, else Latin-1. Line ends become `\n`. */
export function decodeText(bytes: Buffer): string {
  return decodeCharacters(bytes)
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n');
}

function decodeCharacters(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.length >= 2 && bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
      return Buffer.from(bytes).swap16().toString('utf16le');
    }
  }
  if (isUtf8(bytes)) return bytes.toString();
  // Run by run, since one byte from an older editor must not garble the rest.
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => utf8OrLatin1(Buffer.from(run, 'latin1')));
}

export function utf8OrLatin1(bytes: Buffer): string {
  const text = bytes.toString();
  return !text.includes('\uFFFD') || Buffer.from(text).equals(bytes) ? text : bytes.toString('latin1');
}

/** The records of NUL-terminated output. */
export function splitNul(bytes: Buffer): Buffer[] {
  const records: Buffer[] = [];
  for (let start = 0, end; (end = bytes.indexOf(0, start)) >= 0; start = end + 1) {
    records.push(bytes.subarray(start, end));
  }
  return records;
}
