import type { Bytes } from '../bytes.ts';
import type { Hunk } from '../diff/types.ts';
import { occurrences } from './hunks.ts';

/** A run of changed lines. `start` and `end` bound what it adds, among the lines of the hunk's result. */
interface Edit {
  readonly start: number;
  end: number;
  removed: Bytes;
}

const anchorLines = 3;

function editsOf({ lines }: Hunk): { edits: Edit[]; result: Bytes[] } {
  const edits: Edit[] = [];
  const result: Bytes[] = [];
  let edit: Edit | undefined;
  for (const { kind, text } of lines) {
    if (kind === ' ') edit = undefined;
    else if (!edit) edits.push((edit = { start: result.length, end: result.length, removed: '' }));
    if (kind !== '-') result.push(text);
    if (edit && kind === '-') edit.removed += text;
    if (edit) edit.end = result.length;
  }
  return { edits, result };
}

/**
 * Whether the new file has each edit of a hunk in its place: the added lines stand against the context on one side at
 * least, and the removed ones are gone. An edit that adds no word needs the context on both sides.
 */
export function isTaken(hunk: Hunk, old: Bytes, fresh: Bytes): boolean {
  const { edits, result } = editsOf(hunk);
  const isNew = (from: number, to: number): boolean => {
    const text = from >= 0 && to <= result.length ? result.slice(from, to).join('') : '';
    return occurrences(old, text) === 0 && occurrences(fresh, text) === 1;
  };
  return edits.every(({ start, end, removed }) => {
    if (removed && occurrences(fresh, removed) >= occurrences(old, removed)) return false;
    if (!/\w/.test(result.slice(start, end).join(''))) return isNew(start - anchorLines, end + anchorLines);
    return isNew(start - anchorLines, end) || isNew(start, end + anchorLines);
  });
}
