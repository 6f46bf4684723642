import { splitNul, utf8OrLatin1, type Identity, type Repository } from '@gbp-ts/core';
import { toBytes, type Bytes } from '../bytes.ts';
import { readCommands, type Commands } from '../header/commands.ts';
import type { StoredEntry } from './stored-trees.ts';

export interface Change {
  readonly before: StoredEntry | undefined;
  readonly after: StoredEntry | undefined;
}

export interface QueueCommit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly author: Identity;
  readonly subject: string;
  /** The subject as git turns it into a file name. */
  readonly slug: string;
  /** Without the lines that name the patch, and without white space at the end. */
  readonly body: string;
  readonly commands: Commands;
  /** Submodules are left out, since no patch can change them. */
  readonly changes: Map<Bytes, Change>;
}

const format = ['%H %P', '%an', '%ae', '%ad', '%s', '%f', '%b'];

export const describeCommit = ({ id, subject }: Pick<QueueCommit, 'id' | 'subject'>): string =>
  `${id.slice(0, 7)} (${subject})`;

function toCommit(fields: readonly Buffer[]): QueueCommit {
  const [ids = '', name = '', email = '', date = '', subject = '', slug = '', body = ''] = fields.map(utf8OrLatin1);
  const [id = '', ...parents] = ids.trim().split(' ');
  const commands = readCommands(body);
  const author = { name, email, date };
  return { id, parents, author, subject, slug, body: commands.text.trimEnd(), commands, changes: new Map() };
}

/** The commits that `tips` have and `start` lacks, the oldest first, with what each changes. One process reads all. */
export async function readCommits(
  repository: Pick<Repository, 'git'>,
  tips: readonly string[],
  start: string,
): Promise<QueueCommit[]> {
  const { stdout } = await repository.git(
    [
      ...['log', '--stdin', '--reverse', '--topo-order', '--no-notes', '--date=raw', `--format=${format.join('%x00')}`],
      ...['-z', '--raw', '--root', '--no-abbrev', '--no-renames', '--ignore-submodules=all'],
    ],
    { input: `${[...tips, `^${start}`].join('\n')}\n` },
  );
  const records = splitNul(stdout);
  const commits: QueueCommit[] = [];
  for (let index = 0; index < records.length;) {
    const [, oldMode, newMode, oldId, newId] = /^\n?:(\d+) (\d+) (\w+) (\w+)/.exec(toBytes(records[index] ?? '')) ?? [];
    if (oldMode === undefined) {
      commits.push(toCommit(records.slice(index, (index += format.length))));
      continue;
    }
    const entry = (mode = '0', id = ''): StoredEntry | undefined => (Number(mode) ? { mode, id } : undefined);
    const change = { before: entry(oldMode, oldId), after: entry(newMode, newId) };
    commits.at(-1)?.changes.set(toBytes(records[index + 1] ?? ''), change);
    index += 2;
  }
  return commits;
}
