import { splitLines, toText, type Bytes } from '../bytes.ts';
import { decodeCharset, decodeQuotedPrintable, decodeWords } from './mime.ts';

export interface Field {
  /** In lower case. The line that starts a mailbox entry counts as a field without a name. */
  readonly name: string;
  /** All its lines, as written. */
  text: string;
}

/** The text before a patch's first diff. */
interface Preamble {
  readonly fields: readonly Field[];
  /** From, Date and Subject at the top of the text, as a mail with somebody else's patch has them. */
  readonly inner: readonly Field[];
  readonly text: string;
  /** A line of three dashes ends it. */
  readonly ruled: boolean;
}

const diffStart = /^(?:(---)[ \t]*$|--- \S|diff -|Index: |\*\*\* \S)/m;
const fieldStart = /^(?:From \S+ .*\d:\d|([!-9;-~]+):)/;

function takeFields(text: string, names = /(?:)/): { fields: Field[]; rest: string } {
  const lines = splitLines(text);
  const fields: Field[] = [];
  let used = Math.max(
    0,
    lines.findIndex((line) => line !== '\n'),
  );
  for (const line of lines.slice(used)) {
    const [start, last] = [fieldStart.exec(line.slice(0, 200)), fields.at(-1)];
    const name = start?.[1]?.toLowerCase() ?? '';
    if (start && names.test(name)) fields.push({ name, text: line });
    else if (last && /^[ \t]/.test(line)) last.text += line;
    else break;
    used++;
  }
  while (lines[used]?.trim() === '') used++;
  return { fields, rest: lines.slice(used).join('') };
}

export function readPreamble(patch: Bytes): Preamble {
  const end = diffStart.exec(patch);
  const { fields, rest } = takeFields(patch.slice(0, end?.index).replace(/^\xEF\xBB\xBF|\r(?=\n)|\0/g, ''));
  const textOf = (wanted: string): string => fields.find(({ name }) => name === wanted)?.text ?? '';
  const charset = /charset="?([\w-]+)/i.exec(textOf('content-type'))?.[1];
  const escaped = /quoted-printable/i.test(textOf('content-transfer-encoding'));
  const inner = takeFields(
    decodeCharset(escaped ? decodeQuotedPrintable(rest) : rest, charset),
    /^(from|date|subject)$/,
  );
  return {
    fields: fields
      .filter(({ name }) => !/^(mime-version|content-type|content-transfer-encoding)$/.test(name))
      .map(({ name, text }) => ({ name, text: toText(text) })),
    inner: inner.fields,
    text: inner.rest,
    ruled: end?.[1] !== undefined,
  };
}

export const valueOf = ({ name, text }: Field): string => text.slice(name.length + 1).trimStart();

export const unfolded = (field: Field): string => decodeWords(valueOf(field).replace(/\n[ \t]/g, ' ')).trim();
