import type { Commit } from '@gbp-ts/core';
import type { ListedCommit } from '../events.ts';

const withoutBlankLines = (text: string): string => text.replace(/^[ \t\r\n]*(?:\n|$)/, '');

/** Parts a message as git's `%s` and `%b` do. */
export function splitMessage(message: string): { subject: string; body: string } {
  const text = withoutBlankLines(message);
  const gap = text.search(/\n[ \t\r]*(?:\n|$)/);
  const first = gap < 0 ? text : text.slice(0, gap);
  const subject = first.includes('\n')
    ? first
        .split('\n')
        .map((line) => line.trimEnd())
        .join(' ')
    : first.trimEnd();
  return { subject, body: gap < 0 ? '' : withoutBlankLines(text.slice(gap)) };
}

/** The fields are spelt out, since copying by spread is slow enough to show in a long history. */
export function withSubject({ id, tree, parents, author, committer, message }: Commit): ListedCommit {
  const { subject, body } = splitMessage(message);
  return { id, tree, parents, author, committer, message, subject, body };
}
