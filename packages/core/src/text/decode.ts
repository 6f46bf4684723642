import { isUtf8 } from 'node:buffer';

/** What Windows-1252 has from 0x80 on, where Latin-1 has unused controls. Node 20's TextDecoder confuses the two. */
const windowsCharacters = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Text as people save it: UTF-8 or UTF-16, with or without a mark, else Windows' Latin-1. Line ends become `\n`. */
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
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun);
}

function decodeRun(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  return latin1.replace(/[\x80-\x9f]/g, (control) => windowsCharacters.charAt(control.charCodeAt(0) - 0x80));
}

export function utf8OrLatin1(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** The records of NUL-terminated output. */
export function splitNul(bytes: Buffer): Buffer[] {
  const records: Buffer[] = [];
  for (let start = 0, end; (end = bytes.indexOf(0, start)) >= 0; start = end + 1) {
    records.push(bytes.subarray(start, end));
  }
  return records;
}
