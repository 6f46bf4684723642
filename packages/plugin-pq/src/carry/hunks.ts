import { splitLines, toBytes, type Bytes } from '../bytes.ts';
import { applyHunks } from '../diff/hunks.ts';
import { PatchProblem, type FileDiff, type Hunk } from '../diff/types.ts';

const textWithout = ({ lines }: Hunk, side: '+' | '-'): Bytes =>
  lines.map(({ kind, text }) => (kind === side ? '' : text)).join('');

/** How often whole lines stand in a file: 0, 1, or 2 for more. */
export function occurrences(content: Bytes, lines: Bytes): number {
  if (!lines) return 2;
  const [text, wanted] = [`\n${content}`, `\n${lines}`];
  if (!lines.endsWith('\n')) return Number(text.endsWith(wanted));
  const first = text.indexOf(wanted);
  return first < 0 ? 0 : text.includes(wanted, first + 1) ? 2 : 1;
}

type Standing = 'open' | 'taken' | 'unclear';

/** A hunk is told only by lines that stand once, context and all, in the new file and in the old one if known. */
function standingOf(hunk: Hunk, content: Bytes, old: Bytes | undefined): Standing {
  const [before, after] = [textWithout(hunk, '+'), textWithout(hunk, '-')];
  if (old !== undefined && (occurrences(old, before) !== 1 || occurrences(old, after) > 0)) return 'unclear';
  const found = [occurrences(content, before), occurrences(content, after)].join();
  // At either end of a file, a hunk that only adds finds its context in its result too.
  if (found === '0,1' || (found === '1,1' && after.includes(before))) return 'taken';
  return found === '1,0' ? 'open' : 'unclear';
}

export function applySome(content: Bytes, diff: FileDiff, hunks: Hunk[]): Bytes | undefined {
  try {
    return applyHunks(content, { ...diff, hunks }, '').content;
  } catch (error) {
    if (error instanceof PatchProblem) return undefined;
    throw error;
  }
}

interface Placed {
  readonly content: Bytes;
  readonly unclear: readonly Hunk[];
}

/** Applies the hunks whose place is certain, and passes over those that the file has. */
export function placeHunks(diff: FileDiff, content: Bytes, old?: Bytes): Placed {
  const standings = diff.hunks.map((hunk) => standingOf(hunk, content, old));
  const those = (...wanted: Standing[]): Hunk[] =>
    diff.hunks.filter((_, index) => wanted.includes(standings[index] ?? 'unclear'));
  const patched = applySome(content, diff, those('open'));
  return patched === undefined
    ? { content, unclear: those('open', 'unclear') }
    : { content: patched, unclear: those('unclear') };
}

/** After a backslash, a blank matters. */
const withoutBlanks = (line: Bytes): Bytes => line.replace(/(?<=[^\\ \t])[ \t]+(?=\r?\n)/, '');

/** Gives the lines that a diff removes their old trailing blanks again, where each stands once in both files. */
export function withOldBlanks({ hunks }: FileDiff, old: Bytes, fresh: Bytes): Bytes {
  const lines = splitLines(fresh);
  const [before = [], after = []] = [splitLines(old), lines].map((side) => side.map(withoutBlanks));
  for (const { kind, text } of hunks.flatMap((hunk) => hunk.lines)) {
    const bare = withoutBlanks(text);
    const standsOnce = (side: Bytes[]): boolean => side.includes(bare) && side.indexOf(bare) === side.lastIndexOf(bare);
    if (kind === '-' && standsOnce(before) && standsOnce(after)) lines[after.indexOf(bare)] = text;
  }
  return lines.join('');
}

/** Shows each hunk between conflict markers, at the line that it names. */
export function withMarkers({ content, unclear }: Placed, name: string): Bytes {
  const ended = (text: Bytes): Bytes => (text === '' || text.endsWith('\n') ? text : `${text}\n`);
  const lines = splitLines(ended(content));
  for (const hunk of unclear.toReversed()) {
    const [before, after] = [ended(textWithout(hunk, '+')), ended(textWithout(hunk, '-'))];
    const label = toBytes(name);
    lines.splice(hunk.position, 0, `<<<<<<< ${label} expects\n${before}=======\n${after}>>>>>>> ${label} makes\n`);
  }
  return lines.join('');
}
