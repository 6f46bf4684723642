import { splitLines, toText, type Bytes } from '../bytes.ts';
import { PatchProblem, type FileDiff, type Hunk, type HunkLine } from './types.ts';

type Comparable = (line: Bytes) => Bytes;

/** Bounds the search, so that a file of many equal lines cannot take quadratic time. */
const comparisonsPerLine = 2000;

const exactly: Comparable = (line) => line;
const withoutTrailingSpace: Comparable = (line) => line.trimEnd();

function contextAround({ lines }: Hunk): [number, number] {
  const isChange = ({ kind }: HunkLine): boolean => kind !== ' ';
  return [lines.findIndex(isChange), lines.length - 1 - lines.findLastIndex(isChange)];
}

/** Finds hunks in one file, in order, where `patch --fuzz=0` finds them. */
class Locator {
  private readonly file: readonly Bytes[];
  private budget: number;
  private offset = 0;

  constructor(
    lines: readonly Bytes[],
    private readonly comparable: Comparable,
  ) {
    this.file = lines.map(comparable);
    this.budget = comparisonsPerLine * (lines.length + 1);
  }

  /** @param done The number of lines that earlier hunks have dealt with. Only context may overlap them. */
  locate(hunk: Hunk, done: number): number | undefined {
    const wanted = hunk.lines.filter(({ kind }) => kind !== '+').map(({ text }) => this.comparable(text));
    const guess = hunk.position + this.offset;
    if (wanted.length === 0) return guess >= done ? Math.min(guess, this.file.length) : undefined;
    const [leading, trailing] = contextAround(hunk);
    let [first, last] = [Math.max(0, done - leading), this.file.length - wanted.length];
    // Less context on one side than on the other means that the file begins or ends there.
    if (leading < trailing && hunk.position === 0) last = Math.min(last, 0);
    if (trailing < leading) first = Math.max(first, last);

    const centre = Math.max(first, Math.min(guess, last));
    for (let distance = 0; centre + distance <= last || centre - distance >= first; distance++) {
      for (const at of [centre + distance, centre - distance]) {
        if (at < first || at > last || !this.matches(wanted, at, hunk)) continue;
        this.offset = at - hunk.position;
        return at;
      }
    }
    return undefined;
  }

  private matches(wanted: readonly Bytes[], at: number, hunk: Hunk): boolean {
    const differing = wanted.findIndex((line, index) => this.file[at + index] !== line);
    this.budget -= differing + 1;
    if (this.budget < 0) throw new PatchProblem(hunk.line, 'the hunks are too far from the lines that they name');
    return differing < 0;
  }
}

/** The patched lines, or the hunk that fits nowhere. */
function applyAll(file: readonly Bytes[], hunks: readonly Hunk[], comparable: Comparable): Bytes | Hunk {
  const locator = new Locator(file, comparable);
  const pieces: Bytes[] = [];
  let done = 0;
  for (const hunk of hunks) {
    let at = locator.locate(hunk, done);
    if (at === undefined) return hunk;
    for (const { kind, text } of hunk.lines) {
      if (kind !== ' ' && at > done) pieces.push(file.slice(done, at).join(''));
      if (kind === '+') pieces.push(text);
      else at++;
      if (kind !== ' ') done = at;
    }
  }
  if (done < file.length) pieces.push(file.slice(done).join(''));
  // Only the last line can do without a line end.
  return pieces
    .map((piece, index) => (index < pieces.length - 1 && !piece.endsWith('\n') ? `${piece}\n` : piece))
    .join('');
}

function mapLines(hunks: readonly Hunk[], change: (line: HunkLine) => HunkLine): Hunk[] {
  return hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(change) }));
}

const opposite = { ' ': ' ', '-': '+', '+': '-' } as const;

function explain(file: readonly Bytes[], hunks: readonly Hunk[], failed: Hunk, path: Bytes): PatchProblem {
  const reversed = mapLines([failed], ({ kind, text }) => ({ kind: opposite[kind], text }));
  const present = typeof applyAll(file, reversed, exactly) === 'string';
  const which = `hunk ${hunks.indexOf(failed) + 1} of ${hunks.length}`;
  const reason = present ? 'seems to be applied already in' : 'does not match';
  return new PatchProblem(failed.line, `${which} ${reason} ${toText(path)} near line ${failed.position + 1}`);
}

interface Patched {
  readonly content: Bytes;
  /** It applied only with white space at line ends overlooked, which dpkg-source does not do. */
  readonly loosely: boolean;
}

export function applyHunks(content: Bytes, diff: FileDiff, path: Bytes): Patched {
  const file = splitLines(content);
  const hunks = diff.crlf
    ? mapLines(diff.hunks, ({ kind, text }) => ({ kind, text: text.replace(/\r\n$/, '\n') }))
    : diff.hunks;
  const strict = applyAll(file, hunks, exactly);
  if (typeof strict === 'string') return { content: strict, loosely: false };
  const loose = applyAll(file, file[0]?.endsWith('\r\n') ? diff.hunks : hunks, withoutTrailingSpace);
  if (typeof loose === 'string') return { content: loose, loosely: true };
  throw explain(file, hunks, strict, path);
}
