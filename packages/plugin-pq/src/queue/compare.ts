import { toBytes, toText } from '../bytes.ts';
import { PatchProblem } from '../diff/types.ts';
import { readCommands } from '../header/commands.ts';
import { parseDate } from '../header/date.ts';
import { formatHeader } from '../header/write.ts';
import type { Patch } from '../series/patch.ts';
import type { QueueCommit } from './commits.ts';
import { PatchedTree } from './patched-tree.ts';
import type { StoredTrees } from './stored-trees.ts';

/** Git tidies these differences away when it amends or rebases. */
function essence(message: string): string {
  const lines = message.split('\n').map((line) => line.trimEnd());
  return lines.filter(Boolean).join('\n');
}

function hasSameHeader({ header, bytes }: Patch, commit: QueueCommit): boolean {
  const { author, date } = header;
  const stored = date && parseDate(date);
  const sameAuthor = !author || (author.name === commit.author.name && author.email === commit.author.email);
  const sameDate = !author || !stored || stored === commit.author.date;
  const sameText = [header.surplus + header.body, header.body].some(
    (body) => essence(readCommands(body).text) === essence(commit.body),
  );
  if (header.subject === commit.subject && sameAuthor && sameDate && sameText) return true;
  // Not every message survives being read back, such as one with a line of three dashes.
  return bytes.startsWith(toBytes(formatHeader(commit)));
}

async function hasSameEffect(trees: StoredTrees, patch: Patch, { parents, changes }: QueueCommit): Promise<boolean> {
  const known = new Map([...changes].map(([path, { before }]) => [path, before]));
  const parent = parents[0] ?? '';
  const applied = await patch.applyTo(new PatchedTree(trees, parent, known));
  if (applied instanceof PatchProblem || [...changes.keys()].some((path) => !applied.changes.has(path))) return false;
  for (const [path, state] of applied.changes) {
    const entry = changes.has(path) ? changes.get(path)?.after : known.get(path);
    // A patch cannot tell an empty file from none.
    const content = entry ? await trees.content(entry, toText(path)) : '';
    if (content !== (state?.content ?? '') || (state && state.mode !== entry?.mode)) return false;
  }
  return true;
}

/** Whether importing the patch in the commit's place gives that commit, be it at other line numbers. */
export async function represents(trees: StoredTrees, patch: Patch, commit: QueueCommit): Promise<boolean> {
  return hasSameHeader(patch, commit) && (await hasSameEffect(trees, patch, commit));
}
