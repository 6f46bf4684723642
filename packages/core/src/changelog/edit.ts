import { linesOf, parseTrailer, type Line } from './lines.ts';
import type { EntryDraft, Heading, TopEntry } from './types.ts';

function formatHeading({ source, version, distribution, fields }: Heading): string {
  const settings = fields.map(([name, value]) => ` ${name}=${value}`).join(',');
  return `${source} (${version}) ${distribution};${settings}`;
}

function entryLines(entry: EntryDraft): string[] {
  const { name, email, date } = entry.trailer;
  return [formatHeading(entry), '', ...entry.changes, '', ` -- ${name} <${email}>  ${date}`];
}

/** The entry's text, ending with its trailer's line end. */
export function formatEntry(entry: EntryDraft): string {
  return `${entryLines(entry).join('\n')}\n`;
}

function lineEndOf(bytes: Buffer): string {
  return bytes[bytes.indexOf(0x0a) - 1] === 0x0d ? '\r\n' : '\n';
}

/** The file with a new entry on top, in the line ends that the file uses. */
export function prependEntry(file: Buffer, entry: EntryDraft): Buffer {
  const lines = file.length > 0 ? [...entryLines(entry), '', ''] : [...entryLines(entry), ''];
  return Buffer.concat([Buffer.from(lines.join(lineEndOf(file))), file]);
}

/** The file with its top entry rewritten. Lines that stay keep their bytes, whatever their encoding. */
export function replaceTopEntry(file: Buffer, top: TopEntry, entry: EntryDraft): Buffer {
  const old = [...linesOf(top.bytes)];
  const trailer = old.find(({ text }) => parseTrailer(text)) as Line;
  const lineEnd = lineEndOf(top.bytes);
  const kept = new Map(old.filter(({ end }) => top.bytes[end - 1] === 0x0a).map((line) => [line.text, line]));
  const lines = entryLines(entry).map((text) => {
    const line = kept.get(text);
    return line ? top.bytes.subarray(line.start, line.end) : Buffer.from(text + lineEnd);
  });
  return Buffer.concat([file.subarray(0, top.offset), ...lines, file.subarray(top.offset + trailer.end)]);
}
