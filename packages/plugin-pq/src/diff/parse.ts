import { splitLines, type Bytes } from '../bytes.ts';
import { nameBeforeDate, namesOfGitLine, stripPath, unquote } from './paths.ts';
import { PatchProblem, type BinaryHunk, type FileDiff, type Hunk, type HunkLine } from './types.ts';

const hunkStart = /^@@ -(\d+)(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const gitField =
  /^(index|(?:old|new|new file|deleted file) mode|(?:rename|copy) (?:from|to)|(?:dis)?similarity index) (.+)/s;

class Reader {
  private readonly lines: Bytes[];
  private index = 0;

  constructor(text: Bytes) {
    this.lines = splitLines(text);
  }

  get number(): number {
    return this.index + 1;
  }

  get ended(): boolean {
    return this.index >= this.lines.length;
  }

  /** Without the line end. */
  peek(ahead = 0): Bytes {
    return (this.lines[this.index + ahead] ?? '').replace(/\r?\n$/, '');
  }

  take(): Bytes {
    const line = this.lines[this.index++] ?? '';
    return line.endsWith('\n') ? line : `${line}\n`;
  }
}

function readHunkLine(reader: Reader): HunkLine {
  const number = reader.number;
  const line = reader.take();
  // Editors and mailers eat the space that marks a context line.
  const [kind, text] = /^(\r?\n|\t)/.test(line) ? [' ', line] : [line[0], line.slice(1)];
  if (kind !== ' ' && kind !== '-' && kind !== '+') {
    throw new PatchProblem(number, 'the hunk is shorter than its @@ line says');
  }
  if (!reader.peek().startsWith('\\')) return { kind, text };
  // Where the marker ends in CRLF the whole patch does, and that CR is not the file's.
  return { kind, text: text.replace(reader.take().endsWith('\r\n') ? /\r?\n$/ : /\n$/, '') };
}

function readHunks(reader: Reader): Hunk[] {
  const hunks: Hunk[] = [];
  for (let match; (match = hunkStart.exec(reader.peek()));) {
    const line = reader.number;
    const lines: HunkLine[] = [];
    let [before, after] = [Number(match[2] ?? 1), Number(match[3] ?? 1)];
    const position = Math.max(0, Number(match[1]) - (before > 0 ? 1 : 0));
    reader.take();
    while (before > 0 || after > 0) {
      // A few blank context lines at the very end may have been trimmed.
      if (reader.ended && (before !== after || before > 3)) throw new PatchProblem(line, 'the file ends in this hunk');
      const next = readHunkLine(reader);
      if (next.kind !== '+') before--;
      if (next.kind !== '-') after--;
      if (before < 0 || after < 0) throw new PatchProblem(line, 'the hunk has other lines than its @@ line counts');
      lines.push(next);
    }
    hunks.push({ line, position, lines });
  }
  return hunks;
}

function startsText(reader: Reader): boolean {
  return reader.peek().startsWith('--- ') && reader.peek(1).startsWith('+++ ');
}

function readText(reader: Reader, strip: number): FileDiff {
  const line = reader.number;
  const [oldPath, newPath] = [0, 1].map((ahead) => stripPath(nameBeforeDate(reader.peek(ahead).slice(4)), strip));
  reader.take();
  const crlf = reader.take().endsWith('\r\n');
  const hunks = readHunks(reader);
  if (hunks.length === 0) throw new PatchProblem(reader.number, 'a line such as @@ -1,2 +1,3 @@ should be here');
  return { line, oldPath, newPath, crlf, hunks };
}

function readBinary(reader: Reader): BinaryHunk {
  reader.take();
  const [, method, size] = /^(literal|delta) (\d+)$/.exec(reader.peek()) ?? [];
  if (method !== 'literal' && method !== 'delta') throw new PatchProblem(reader.number, 'the binary data is missing');
  const lines: Bytes[] = [];
  for (reader.take(); reader.peek() !== ''; reader.take()) lines.push(reader.peek());
  return { method, size: Number(size), lines };
}

function noteGitField(diff: FileDiff, field: string, value: Bytes, strip: number): void {
  const [subject, end] = field.split(' ');
  if (subject === 'rename' || subject === 'copy') {
    diff.move = subject;
    // These names come without the a/ and b/ in front.
    diff[end === 'from' ? 'oldPath' : 'newPath'] = stripPath(unquote(value), Math.max(0, strip - 1));
  }
  if (field === 'index') diff.oldId = value.split('.', 1).join('');
  if (field === 'new file mode') diff.oldPath = undefined;
  if (field === 'deleted file mode') diff.newPath = undefined;
  const mode = field === 'index' ? / (1[26]0000)$/.exec(value)?.[1] : field.endsWith('mode') ? value.trim() : undefined;
  if (mode) diff.mode = mode;
}

function readGit(reader: Reader, strip: number): FileDiff | undefined {
  const [oldPath, newPath] = namesOfGitLine(reader.peek().slice(11)).map((name) => stripPath(name, strip));
  const diff: FileDiff = { line: reader.number, oldPath, newPath, hunks: [] };
  reader.take();
  for (let match; (match = gitField.exec(reader.peek())); reader.take()) {
    noteGitField(diff, match[1] ?? '', match[2] ?? '', strip);
  }
  if (startsText(reader)) {
    const { hunks, crlf, ...paths } = readText(reader, strip);
    return { ...diff, ...(!diff.move && paths), hunks, ...(crlf && { crlf }) };
  }
  if (reader.peek() === 'GIT binary patch') return { ...diff, binary: readBinary(reader) };
  if (reader.peek().startsWith('Binary files ')) return { ...diff, binary: 'omitted' };
  return diff.move || diff.mode ? diff : undefined;
}

/** The unified and git diffs in a patch. Text around them is passed over. */
export function parseDiffs(text: Bytes, strip: number): FileDiff[] {
  const reader = new Reader(text);
  const diffs: FileDiff[] = [];
  while (!reader.ended) {
    if (reader.peek().startsWith('diff --git ')) {
      const diff = readGit(reader, strip);
      if (diff) diffs.push({ ...diff, end: reader.number });
    } else if (startsText(reader)) {
      diffs.push({ ...readText(reader, strip), end: reader.number });
    } else if (reader.peek().startsWith('@@ -')) {
      throw new PatchProblem(reader.number, 'this hunk follows neither ---/+++ lines nor the end of another hunk');
    } else {
      reader.take();
    }
  }
  if (diffs.length === 0 && text !== '') throw new PatchProblem(1, 'there is no unified diff in it');
  return diffs;
}
