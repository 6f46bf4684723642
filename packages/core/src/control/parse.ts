import { isContinueLine, parseFieldLine } from 'debian-control/lib/control.js';
import { GbpError } from '../errors.ts';
import { decodeText } from '../text/decode.ts';
import { Paragraph } from './paragraph.ts';

interface Line {
  readonly text: string;
  readonly place: string;
}

function malformed({ place }: Line, reason: string): GbpError {
  return new GbpError('bad-control-file', `${place}: ${reason}`, "Mend that line. 'man deb822' describes the format.");
}

/** The signed text alone. The library's own `stripSignature` would also drop the lines between paragraphs. */
function withoutArmor(lines: readonly Line[]): readonly Line[] {
  const first = lines.find(({ text }) => text);
  if (first?.text !== '-----BEGIN PGP SIGNED MESSAGE-----') return lines;
  const begin = lines.indexOf(first);
  const start = lines.findIndex(({ text }, index) => index > begin && !text);
  const end = lines.findIndex(({ text }) => text === '-----BEGIN PGP SIGNATURE-----');
  if (start < 0 || end < start) throw malformed(first, 'the signed message has no signature: is the file cut short?');
  return lines.slice(start, end).map(({ text, place }) => ({ text: text.replace(/^- /, ''), place }));
}

function parseParagraph(lines: readonly Line[]): Paragraph {
  const fields: [string, string][] = [];
  const seen = new Set<string>();
  for (const line of lines) {
    const last = fields.at(-1);
    if (last && isContinueLine(line.text)) {
      last[1] += `\n${line.text.slice(1)}`;
      continue;
    }
    // The library's pattern ends a line at U+2028, so it sees the name alone.
    const colon = line.text.indexOf(':');
    const name = parseFieldLine(`${line.text.slice(0, Math.max(colon, 0)).trimEnd()}:`)?.[1];
    if (!name) throw malformed(line, `expected 'Field: value', found ${JSON.stringify(line.text.slice(0, 80))}`);
    if (seen.has(name.toLowerCase())) throw malformed(line, `the field ${name} is repeated`);
    seen.add(name.toLowerCase());
    fields.push([name, line.text.slice(colon + 1).trim()]);
  }
  return new Paragraph(lines[0]?.place ?? '', fields);
}

/**
 * The paragraphs of `debian/control`, a `.dsc`, a `.changes` or the like. A signature is skipped, not checked.
 * @param name What messages call the file.
 */
export function parseControl(content: Buffer | string, name = 'debian/control'): Paragraph[] {
  const lines = decodeText(Buffer.from(content))
    .split('\n')
    .map((text, index) => ({ text: text.trimEnd(), place: `${name}:${index + 1}` }));
  const groups: Line[][] = [[]];
  for (const line of withoutArmor(lines)) {
    if (!line.text) groups.push([]);
    else if (!line.text.startsWith('#')) groups.at(-1)?.push(line);
  }
  return groups.filter((group) => group.length > 0).map(parseParagraph);
}

/** The one paragraph of a `.dsc` or `.changes`, or the source paragraph of `debian/control`. */
export function parseFirstParagraph(content: Buffer | string, name = 'debian/control'): Paragraph {
  const [first] = parseControl(content, name);
  if (first) return first;
  throw malformed({ text: '', place: `${name}:1` }, 'the file has no fields');
}
