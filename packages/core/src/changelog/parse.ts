import { isComment, linesOf, parseHeading, parseTrailer, startsTail, type Line } from './lines.ts';
import type { Changelog, ChangelogEntry, ChangelogProblem, Heading, Trailer } from './types.ts';

/** Names what passes for a space in an editor, and not with dpkg. */
function unseenIn(text: string): string {
  if (text.includes('\t')) return '; the line has a tab';
  return text.includes('\xA0') ? '; the line has a no-break space' : '';
}

class EntryBuilder {
  private readonly changes: string[] = [];
  private readonly problems: ChangelogProblem[] = [];
  private trailer: Trailer | undefined;

  constructor(
    private readonly heading: Heading,
    private readonly first: Line,
  ) {}

  add({ text, number }: Line): void {
    const report = (reason: string): void => void this.problems.push({ line: number, reason: reason + unseenIn(text) });
    if (isComment(text)) {
      if (!this.trailer) this.changes.push(text);
    } else if (!text.trim()) {
      if (this.changes.length > 0 && !this.trailer) this.changes.push(text);
    } else if (this.trailer) {
      report('expected the heading of the next entry');
    } else if (text.startsWith(' --')) {
      this.trailer = parseTrailer(text);
      if (this.trailer) return;
      report("the trailer is not ' -- NAME <EMAIL>  DATE'");
      this.changes.push(text);
    } else {
      if (!/^\s\s/.test(text)) report('a line of changes must start with two spaces');
      this.changes.push(text);
    }
  }

  finish(file: Buffer, end: number): ChangelogEntry {
    const { heading, first, changes, trailer, problems } = this;
    changes.length = changes.findLastIndex((text) => text.trim()) + 1;
    const urgency = heading.fields.find(([name]) => name.toLowerCase() === 'urgency')?.[1];
    return {
      ...heading,
      urgency: urgency?.split(/\s/, 1)[0]?.toLowerCase(),
      changes,
      trailer,
      problems,
      line: first.number,
      offset: first.start,
      bytes: file.subarray(first.start, end),
    };
  }
}

/** The entries, newest first. It reads no further than the caller does, and accepts any bytes. */
export function* changelogEntries(bytes: Buffer): Generator<ChangelogEntry, undefined> {
  let entry: EntryBuilder | undefined;
  let end = bytes.length;
  for (const line of linesOf(bytes)) {
    const heading = parseHeading(line.text);
    if (heading) {
      if (entry) yield entry.finish(bytes, line.start);
      entry = new EntryBuilder(heading, line);
    } else if (/^\S/.test(line.text) && startsTail(line.text)) {
      end = line.start;
      break;
    } else {
      entry?.add(line);
    }
  }
  if (entry) yield entry.finish(bytes, end);
}

export function parseChangelog(bytes: Buffer): Changelog {
  const entries = [...changelogEntries(bytes)];
  const last = entries.at(-1);
  return {
    preamble: bytes.subarray(0, entries[0]?.offset ?? 0),
    entries,
    tail: bytes.subarray(last ? last.offset + last.bytes.length : 0),
  };
}

/** An untouched changelog gives the bytes that it was parsed from. */
export function printChangelog({ preamble, entries, tail }: Changelog): Buffer {
  return Buffer.concat([preamble, ...entries.map(({ bytes }) => bytes), tail]);
}
