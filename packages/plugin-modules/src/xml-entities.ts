import { readLimit } from '@gbp-ts/core';

const quoted = String.raw`"[^"]*"|'[^']*'`;
const declaration = new RegExp(String.raw`<!ENTITY\s+(%\s+)?([^\s"'<>]+)\s+(${quoted})?`, 'y');
const closers: Readonly<Record<string, string>> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>', '"': '"', "'": "'" };

/** Where a comment, string or the like ends. One that does not is left to the parser. */
function endOf(text: string, opener: string, at: number): number {
  const closer = closers[opener] ?? '';
  const end = text.indexOf(closer, at + opener.length);
  return end < 0 ? text.length : end + closer.length;
}

interface Doctype {
  /** An external entity has no value. */
  readonly entities: ReadonlyMap<string, string | undefined>;
  readonly start: number;
  readonly end: number;
}

function readDoctype(text: string): Doctype | undefined {
  const entities = new Map<string, string | undefined>();
  const marks = /<!--|<\?|<!DOCTYPE|<!ENTITY|<\w|["'[\]>]/g;
  let [start, isInSubset] = [-1, false];
  for (let match; (match = marks.exec(text));) {
    const [mark] = match;
    if (mark in closers) marks.lastIndex = endOf(text, mark, match.index);
    else if (mark === '<!DOCTYPE') start = match.index;
    else if (start < 0) return undefined;
    else if (mark === '[' || mark === ']') isInSubset = mark === '[';
    else if (mark === '>' && !isInSubset) return { entities, start, end: marks.lastIndex };
    else if (mark === '<!ENTITY') {
      declaration.lastIndex = match.index;
      const [, isParameter, name, value] = declaration.exec(text) ?? [];
      if (name && !isParameter && !entities.has(name)) entities.set(name, value?.slice(1, -1));
    }
  }
  return undefined;
}

/**
 * Writes out the entities that a document declares for itself. Those that name a file or an address are never read.
 * @param skipsExternal Whether such an entity counts as empty, instead of being an error.
 */
export function expandEntities(text: string, skipsExternal: boolean): string {
  const doctype = text.includes('<!ENTITY') ? readDoctype(text) : undefined;
  if (!doctype) return text;
  const { entities, start, end } = doctype;
  const [deepest, most] = [readLimit(process.env, 'GBPTS_MAX_DEPTH'), readLimit(process.env, 'GBPTS_MAX_VALUE_BYTES')];
  const expanded = new Map<string, string>();
  let added = 0;

  function valueOf(name: string, open: readonly string[]): string {
    const written = entities.get(name);
    if (written === undefined && !skipsExternal)
      throw new Error(`The entity &${name}; is external, and only those with their value in the file are read`);
    if (open.includes(name)) throw new Error(`The entity &${name}; refers to itself`);
    if (open.length > deepest) throw new RangeError();
    // Text may land within an attribute's quotes.
    const safe = written?.includes('<') ? written : (written ?? '').replaceAll('"', '&quot;').replaceAll("'", '&apos;');
    const value = expanded.get(name) ?? expand(safe, [...open, name]);
    expanded.set(name, value);
    if ((added += value.length) <= most) return value;
    throw new Error(`Its entities grow past ${most} bytes, the limit in GBPTS_MAX_VALUE_BYTES`);
  }

  function expand(content: string, open: readonly string[]): string {
    const marks = /<!--|<!\[CDATA\[|&([^\s&;<#]+);/g;
    let [result, copied] = ['', 0];
    for (let match; (match = marks.exec(content));) {
      const [mark, name] = match;
      if (name === undefined) marks.lastIndex = endOf(content, mark, match.index);
      if (name === undefined || !entities.has(name) || /^(lt|gt|amp|quot|apos)$/.test(name)) continue;
      result += content.slice(copied, match.index) + valueOf(name, open);
      copied = marks.lastIndex;
    }
    return result + content.slice(copied);
  }

  // Its line ends stay, so that the parser's errors name the right line.
  return text.slice(0, start) + text.slice(start, end).replace(/[^\n]/g, '') + expand(text.slice(end), []);
}
