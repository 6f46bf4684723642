import { posix } from 'node:path';
import { decodeText, GbpError } from '@gbp-ts/core';
import { splitLines, toBuffer, toBytes, toText, type Bytes } from '../bytes.ts';

export const patchDirectory = 'debian/patches';
export const seriesFile = `${patchDirectory}/series`;

export interface SeriesEntry {
  /** Relative to the patch directory. */
  readonly path: string;
  readonly strip: number;
  /** Options other than `-pN`, which nothing acts on. */
  readonly otherOptions: string;
  readonly lineNumber: number;
  readonly line: Bytes;
  /** The comments and blank lines since the previous entry. */
  readonly above: Bytes;
}

/** A series file, parsed without loss. */
export interface Series {
  readonly head: Bytes;
  readonly entries: readonly SeriesEntry[];
  readonly tail: Bytes;
}

/** One line of a new series. */
export interface Listing {
  readonly path: string;
  /** The entry that it continues, with its comments. */
  readonly entry: SeriesEntry | undefined;
  /** The patch is written anew, so the entry's `-pN` no longer holds. */
  readonly rewritten: boolean;
}

// Not \s, which also matches a byte inside UTF-8 characters.
const word = /[^ \t\n\v\f\r]+/g;

export function staysInside(path: string): boolean {
  return !/^\/|(^|\/)(\.\.|\.git)(\/|$)|\0/i.test(path);
}

function parseEntry(line: Bytes, lineNumber: number, above: Bytes): SeriesEntry | undefined {
  const words = line.match(word) ?? [];
  const comment = words.findIndex((text) => text.startsWith('#'));
  const [name, ...rest] = words.slice(0, comment < 0 ? undefined : comment).map(toText);
  if (name === undefined) return undefined;
  if (!staysInside(name)) {
    throw new GbpError(
      'bad-series',
      `${seriesFile}:${lineNumber}: '${name}' is outside ${patchDirectory}`,
      'Move the patch into that directory, and list it by its path from there.',
    );
  }
  const options = rest.join(' ');
  const level = /(?:^| )-p ?(\d+)(?= |$)/.exec(options);
  const otherOptions = options.replace(level?.[0] ?? '', '').trim();
  return { path: posix.normalize(name), strip: Number(level?.[1] ?? 1), otherOptions, lineNumber, line, above };
}

/** Reads a series as dpkg-source does, but also with `-pN`, a byte-order mark, CR for line ends or in UTF-16. */
export function parseSeries(content: Buffer = Buffer.alloc(0)): Series {
  const bytes = toBytes(content);
  const text = /^\xEF\xBB\xBF|\0|\r[^\r\n]/.test(bytes) ? toBytes(decodeText(content)) : bytes;
  const entries: SeriesEntry[] = [];
  let head: Bytes | undefined;
  let pending = '';
  for (const [index, line] of splitLines(text).entries()) {
    const entry = parseEntry(line, index + 1, head === undefined ? '' : pending);
    if (entry) {
      head ??= pending;
      entries.push(entry);
    }
    pending = entry ? '' : pending + line;
  }
  return head === undefined ? { head: pending, entries, tail: '' } : { head, entries, tail: pending };
}

function lineFor({ path, entry, rewritten }: Listing, lineEnd: string): Bytes {
  if (!entry) return toBytes(path) + lineEnd;
  const line = entry.path === path ? entry.line : entry.line.replace(new RegExp(word.source), () => toBytes(path));
  return rewritten && entry.strip !== 1 ? line.replace(/[ \t]-p[ \t]*\d+/, '') : line;
}

/** The series with these patches. Every comment stays: above its patch, or above the next if its own is gone. */
export function printSeries({ head, entries, tail }: Series, listings: readonly Listing[]): Buffer {
  const lineEnd = (entries[0]?.line ?? head).endsWith('\r\n') ? '\r\n' : '\n';
  const surviving = new Set(listings.map(({ entry }) => entry));
  const comments = new Map<SeriesEntry | undefined, Bytes>();
  let orphaned = '';
  for (const entry of entries) {
    orphaned += entry.above;
    if (!surviving.has(entry)) continue;
    comments.set(entry, orphaned);
    orphaned = '';
  }
  const lines = listings.map((listing) => (comments.get(listing.entry) ?? '') + lineFor(listing, lineEnd));
  const firstAppended = listings.findLastIndex(({ entry }) => entry) + 1;
  const parts = [head, ...lines.toSpliced(firstAppended, 0, orphaned + tail)].filter(Boolean);
  return toBuffer(parts.map((part) => (part.endsWith('\n') ? part : part + lineEnd)).join(''));
}
