import { isUtf8 } from 'node:buffer';
import { readFileSync, writeFileSync } from 'node:fs';
import { decodeText, GbpError, nearest, quoteShell, throwProblems } from '@gbp-ts/core';
import { filesUnder, pathIn } from '../files.ts';
import type { Properties } from '../properties.ts';
import { escapeMarkup } from '../xml.ts';

interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const plain = (encoding: BufferEncoding): Codec => ({
  decode: (bytes) => bytes.toString(encoding),
  encode: (text) => Buffer.from(text, encoding),
});

const bigEndian: Codec = {
  decode: (bytes) => Buffer.from(bytes).swap16().toString('utf16le'),
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
};

/** The bytes that `decodeText` reads as Windows' quotes, dashes and the like. */
const windowsBytes = new Map(
  Array.from({ length: 32 }, (_, index) => Buffer.of(0x80 + index)).map((byte) => [decodeText(byte), byte]),
);

/** A character that the code page lacks goes in as UTF-8. */
const asBytes = (character: string): string =>
  (windowsBytes.get(character) ?? Buffer.from(character)).toString('latin1');

const latin1: Codec = {
  ...plain('latin1'),
  encode: (text) => Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, asBytes), 'latin1'),
};

/** One that gives back the file's own bytes, so only tokens change. A binary file has none. */
function codecOf(bytes: Buffer): Codec | undefined {
  const mark = bytes.length >= 2 && bytes.length % 2 === 0 ? bytes.readUInt16BE() : 0;
  if (mark === 0xfffe) return plain('utf16le');
  if (mark === 0xfeff) return bigEndian;
  if (bytes.includes(0)) return undefined;
  return isUtf8(bytes) ? plain('utf8') : latin1;
}

interface Filled {
  readonly bytes: Buffer;
  /** The line on which each unknown token first stands. */
  readonly unknown: ReadonlyMap<string, number>;
}

const escapes: Readonly<Record<string, (value: string) => string>> = {
  // A parser would turn a line end or tab within an attribute into a space.
  xml: (value) => escapeMarkup(value).replace(/['\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`),
  shell: quoteShell,
  json: (value) => JSON.stringify(value).slice(1, -1),
};

const token = /@@([a-z_][\w.-]*(?::(?:xml|shell|json))?)@@|@([a-z_][\w.-]*)(?::(xml|shell|json))?@/gi;

/** Replaces each `@name@`, and each `@name:xml@` with the value escaped. `@@name@@` gives `@name@` itself. */
export function fillTokens(bytes: Buffer, properties: Properties): Filled {
  const unknown = new Map<string, number>();
  const codec = bytes.includes('@') ? codecOf(bytes) : undefined;
  if (!codec) return { bytes, unknown };
  const lines = codec.decode(bytes).split('\n');
  const filled = lines.map((line, index) =>
    line.replace(token, (whole, literal: string | undefined, name: string, language?: string) => {
      if (literal) return `@${literal}@`;
      if (!properties.has(name) && !unknown.has(name)) unknown.set(name, index + 1);
      const value = properties.get(name);
      return value === undefined ? whole : (escapes[language?.toLowerCase() ?? '']?.(value) ?? value);
    }),
  );
  return { bytes: codec.encode(filled.join('\n')), unknown };
}

function unknownToken(place: string, name: string, properties: Properties): GbpError {
  const meant = nearest(name, properties.keys());
  return new GbpError(
    'unknown-token',
    `${place}: no property gives a value for the token @${name}@${meant ? `; did you mean @${meant}@?` : ''}`,
    'Set it in one of the install properties files. To keep the text as it is, double both @ signs.',
  );
}

/** Fills every text file below a folder in place, and reports all the unknown tokens together. */
export function fillTree(directory: string, properties: Properties, isExempt: (file: string) => boolean): void {
  const problems = filesUnder(directory).flatMap((file) => {
    if (isExempt(String(file))) return [];
    const path = pathIn(directory, file);
    const before = readFileSync(path);
    const { bytes, unknown } = fillTokens(before, properties);
    if (!bytes.equals(before)) writeFileSync(path, bytes);
    return [...unknown].map(([name, line]) => unknownToken(`${String(file)}:${line}`, name, properties));
  });
  throwProblems(problems);
}
