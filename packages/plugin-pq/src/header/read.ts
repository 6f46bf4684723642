import { basename } from 'node:path';
import { splitLines, toText, type Bytes } from '../bytes.ts';
import { parsePerson, type Person } from './author.ts';
import { decodeCharset, decodeQuotedPrintable, decodeWords } from './mime.ts';

/** What a patch says about itself, in mail headers, DEP-3 fields or free text. */
export interface Header {
  readonly subject: string;
  /** The fields that a commit has no place for, then the description. */
  readonly body: string;
  /** Fields that gbp drops, such as a second author. A queue that it imported lacks them. */
  readonly surplus: string;
  readonly author: Person | undefined;
  /** As written. */
  readonly date: string | undefined;
}

interface Field {
  /** In lower case. */
  readonly name: string;
  /** All its lines, as written. */
  text: string;
}

const diffStart = /^(?:---[ \t]*$|--- \S|diff -|Index: |\*\*\* \S)/m;
const fieldStart = /^(?:From \S+ .*\d:\d|([!-9;-~]+):)/;

/** Splits off the leading fields. The line that starts a mailbox entry counts as a field without a name. */
function takeFields(text: string): { fields: Field[]; rest: string } {
  const lines = splitLines(text.replace(/^\n+/, ''));
  const fields: Field[] = [];
  let used = 0;
  for (const line of lines) {
    const [start, last] = [fieldStart.exec(line.slice(0, 200)), fields.at(-1)];
    if (start) fields.push({ name: start[1]?.toLowerCase() ?? '', text: line });
    else if (last && /^[ \t]/.test(line)) last.text += line;
    else break;
    used++;
  }
  return {
    fields,
    rest: lines
      .slice(used)
      .join('')
      .replace(/^(?:[ \t]*\n)+/, ''),
  };
}

const valueOf = ({ name, text }: Field): string => text.slice(name.length + 1).trimStart();
const unfolded = (field: Field): string => decodeWords(valueOf(field).replace(/\n[ \t]/g, ' ')).trim();

function decodeHeader(patch: Bytes): { fields: Field[]; rest: string } {
  const bytes = patch.slice(0, diffStart.exec(patch)?.index).replace(/^\xEF\xBB\xBF|\r(?=\n)|\0/g, '');
  const { fields, rest } = takeFields(bytes);
  const textOf = (wanted: string): string => fields.find(({ name }) => name === wanted)?.text ?? '';
  const charset = /charset="?([\w-]+)/i.exec(textOf('content-type'))?.[1];
  const escaped = /quoted-printable/i.test(textOf('content-transfer-encoding'));
  return {
    fields: fields
      .filter(({ name }) => !/^(mime-version|content-type|content-transfer-encoding)$/.test(name))
      .map(({ name, text }) => ({ name, text: toText(text) })),
    rest: decodeCharset(escaped ? decodeQuotedPrintable(rest) : rest, charset),
  };
}

function groupByName(fields: readonly Field[]): Field[] {
  const firstPlace = new Map(fields.map(({ name }, index) => [name, index] as const).reverse());
  return fields.toSorted((a, b) => Number(firstPlace.get(a.name)) - Number(firstPlace.get(b.name)));
}

function subjectFromName(path: string): string {
  const stem = basename(path).replace(/\.(diff|patch)$/, '');
  return stem.replace(/^[\d-]+/, '') || stem;
}

/** As in `git am`, these fields at the top of the text overrule those of the mail that carried the patch. */
function takeOverrides(text: string): { fields: Field[]; rest: string } {
  const { fields, rest } = takeFields(text);
  const count = fields.findIndex(({ name }) => !/^(from|date|subject)$/.test(name));
  if (count < 0) return { fields, rest };
  const overrides = fields.slice(0, count);
  return { fields: overrides, rest: text.slice(overrides.map((field) => field.text).join('').length) };
}

/** @param single The patch comes on its own, as a mail, so the fields that only carried it are left out. */
export function readHeader(patch: Bytes, path: string, single = false): Header {
  const outer = decodeHeader(patch);
  const inner = takeOverrides(outer.rest);
  const fields = [...inner.fields, ...outer.fields];
  const first = (wanted: string): Field | undefined => fields.find(({ name }) => name === wanted);
  const [author, title, date] = [
    first('from') ?? first('author'),
    first('subject') ?? first('description'),
    first('date'),
  ];

  const described = title?.name === 'description' ? valueOf(title).replace(/\n[ \t](?:\.(?=\n))?/g, '\n') : undefined;
  const [summary = '', ...details] = described?.split('\n') ?? [title && unfolded(title)];
  const others = groupByName(outer.fields.filter((field) => ![author, title, date].includes(field)));
  const isSurplus = ({ name }: Field): boolean => /^(from|author|subject|description|date)$/.test(name);
  const isEnvelope = ({ name }: Field): boolean =>
    /^(|to|cc|message-id|in-reply-to|references|received|return-path|(x|list|dkim)-.*)$/.test(name);
  const join = (list: readonly Field[]): string => list.map(({ text }) => text).join('');
  const kept = join(others.filter((field) => !isSurplus(field) && !(single && isEnvelope(field))));
  const overruled = ({ name }: Field): boolean => inner.fields.some((field) => field.name === name);
  const severalAuthors = author && author.text.split('@').length > 2 ? [author] : [];
  return {
    subject: summary.trim() || subjectFromName(path),
    body: `${kept && `${kept}\n`}${details.join('\n')}${inner.rest}`,
    surplus: join([...severalAuthors, ...others.filter((field) => isSurplus(field) && !overruled(field))]),
    author: author && parsePerson(unfolded(author)),
    date: date && unfolded(date),
  };
}
