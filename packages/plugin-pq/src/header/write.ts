import type { QueueCommit } from '../queue/commits.ts';
import { formatDate } from './date.ts';
import { formatField, isAscii } from './fold.ts';

const utf8Fields = 'MIME-Version: 1.0\nContent-Type: text/plain; charset="utf-8"\nContent-Transfer-Encoding: 8bit\n';

/** `patch` would take these lines for the start of a diff, indented or not. */
const looksLikeDiff = /^(?=--- |\+\+\+ |[ \tX]*(?:@@ -\d|diff --git ))/gm;

/** All of an exported patch that comes before git's diff. */
export function formatHeader({ author, subject, body }: QueueCommit): string {
  const name = /[,.@()[\]\\:;]/.test(author.name) ? `"${author.name}"` : author.name;
  return [
    formatField('From', name, `<${author.email}>`),
    formatField('Date', formatDate(author.date)),
    formatField('Subject', subject),
    isAscii(body) ? '' : utf8Fields,
    '\n',
    body && `${body.replace(looksLikeDiff, '> ')}\n`,
    '---\n',
  ].join('');
}
