import { basename } from 'node:path';
import type { Bytes } from '../bytes.ts';
import { parsePerson, type Person } from './author.ts';
import { readPreamble, unfolded, valueOf, type Field } from './fields.ts';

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

const isTitle = ({ name }: Field): boolean => name === 'subject' || name === 'description';
const isRepeat = (field: Field): boolean => isTitle(field) || /^(from|author|date)$/.test(field.name);
const isEnvelope = ({ name }: Field): boolean =>
  /^(|to|cc|message-id|in-reply-to|references|received|return-path|(x|list|dkim)-.*)$/.test(name);
const join = (fields: readonly Field[]): string => fields.map(({ text }) => text).join('');

function groupByName(fields: readonly Field[]): Field[] {
  const firstPlace = new Map(fields.map(({ name }, index) => [name, index] as const).reverse());
  return fields.toSorted((a, b) => Number(firstPlace.get(a.name)) - Number(firstPlace.get(b.name)));
}

function subjectFromName(path: string): string {
  const stem = basename(path).replace(/\.(diff|patch)$/, '');
  return stem.replace(/^[\d-]+/, '') || stem;
}

/** A Description goes on below its first line; a Subject is only folded. */
function titleLines(title: Field | undefined): string[] {
  if (title?.name !== 'description') return title ? [unfolded(title)] : [];
  return valueOf(title)
    .replace(/\n[ \t](?:\.(?=\n))?/g, '\n')
    .split('\n');
}

/**
 * Wherever gbp loses nothing, `subject` and `body` are the message that it gives the commit.
 * @param single The patch comes on its own, as a mail, so the fields that only carried it are left out.
 */
export function readHeader(patch: Bytes, path: string, single = false): Header {
  const { fields, inner, text, ruled } = readPreamble(patch);
  const all = groupByName(ruled ? [...fields, ...inner] : [...inner, ...fields]);
  const first = (wanted: string): Field | undefined => all.find(({ name }) => name === wanted);
  const [author, title, date] = [
    first('from') ?? first('author'),
    first('subject') ?? first('description'),
    first('date'),
  ];
  const [summary = '', ...details] = titleLines(title);

  const unused = all.filter((field) => ![author, title, date].includes(field));
  const others = unused.filter((field) => !isRepeat(field));
  // gbp keeps a mail's other fields only if one of them follows the subject.
  const keepsOthers =
    title?.name !== 'subject' || fields.slice(fields.findLastIndex(isTitle)).some((field) => !isRepeat(field));
  const wanted = others.filter((field) => !isEnvelope(field) || (keepsOthers && !single));
  const severalAuthors = author && author.text.split('@').length > 2 ? [author] : [];
  const kept = keepsOthers ? join(wanted) : '';
  return {
    subject: summary.trim() || subjectFromName(path),
    body: `${kept && `${kept}\n`}${details.join('\n')}${text}`,
    surplus: join([...severalAuthors, ...unused.filter(isRepeat), ...(keepsOthers ? [] : wanted)]),
    author: author && parsePerson(unfolded(author)),
    date: date && unfolded(date),
  };
}
