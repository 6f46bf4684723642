import { GbpError, quoteGitPath, type Context, type Repository } from '@gbp-ts/core';
import { toBuffer, toBytes, type Bytes } from '../bytes.ts';
import type { Applied } from '../diff/apply.ts';
import { parseDate } from '../header/date.ts';
import type { Header } from '../header/read.ts';
import type { PackagingFiles } from '../series/files.ts';

export interface Draft {
  /** The patch, as messages name it. */
  readonly path: string;
  readonly header: Header;
  readonly applied: Applied;
  /** The `Gbp-Pq:` commands to end the message with. */
  readonly commands: { readonly Topic?: string | undefined; readonly Name?: string };
}

/** `Name <address> seconds zone`, from git's configuration and the clock. */
export async function committerOf(repository: Repository): Promise<string> {
  const { exitCode, text } = await repository.git(['var', 'GIT_COMMITTER_IDENT'], { check: false });
  if (exitCode === 0) return text;
  throw new GbpError(
    'no-git-identity',
    'Git does not know who you are, so it cannot commit the patches',
    "Set user.name and user.email with 'git config'.",
  );
}

function messageOf({ header, commands }: Draft): string {
  const lines = Object.entries(commands).map(([command, value]) => (value ? `\nGbp-Pq: ${command} ${value}` : ''));
  return `${header.subject}\n\n${header.surplus && `${header.surplus}\n`}${header.body}${lines.join('')}`;
}

export const data = (bytes: Bytes): Bytes => `data ${bytes.length}\n${bytes}\n`;

export function fileCommands({ changes }: Pick<Applied, 'changes'>): Bytes[] {
  const commands = [...changes].map(([path, state]) => {
    const quoted = quoteGitPath(toBuffer(path));
    return state ? `M ${state.mode} inline ${quoted}\n${data(state.content)}` : `D ${quoted}\n`;
  });
  // Removals go first, so that a file can take the place of a directory.
  return ['D', 'M'].flatMap((kind) => commands.filter((command) => command.startsWith(kind)));
}

/** Git unpacks what it has imported, since `git gc` looks for no deltas within a pack. So that pack need not be small. */
export const looseImport = [
  ...['-c', `fastimport.unpackLimit=${2 ** 31 - 1}`, '-c', 'pack.compression=0'],
  ...['fast-import', '--quiet', '--depth=0'],
];

interface Chain {
  readonly parent: string;
  readonly drafts: readonly Draft[];
  readonly committer: string;
  readonly files: PackagingFiles;
}

/** Writes a commit for each draft through one process, and returns the last. No ref moves. */
export async function writeCommits(context: Pick<Context, 'repository' | 'log'>, chain: Chain): Promise<string> {
  const { parent, drafts, committer, files } = chain;
  if (drafts.length === 0) return parent;
  const [user = '', now = ''] = committer.split(/(?<=>) /);
  const maintainer = drafts.some(({ header }) => !header.author) ? await files.maintainer() : undefined;

  function authorOf({ header, path }: Draft): string {
    const person = header.author ?? maintainer;
    const author = person ? `${person.name} <${person.email}>` : user;
    const date = header.date && parseDate(header.date);
    if (!header.author) context.log.warn(`${path} names no author; using ${author}`);
    if (header.date && !date) context.log.warn(`${path}: cannot read the date '${header.date}'; using today's`);
    return `${author} ${date || now}`;
  }

  const ref = 'refs/gbp/unused';
  const stream = drafts.flatMap((draft, index) => {
    for (const warning of draft.applied.warnings) context.log.warn(`${draft.path}: ${warning}`);
    return [
      toBytes(`commit ${ref}\nmark :1\nauthor ${authorOf(draft)}\ncommitter ${committer}\n`),
      data(toBytes(messageOf(draft))),
      index === 0 ? `from ${parent}\n` : '',
      ...fileCommands(draft.applied),
    ];
  });
  // The reset leaves the ref without a commit, so git never writes it.
  const input = Buffer.concat([...stream, `\nget-mark :1\nreset ${ref}\n`].map(toBuffer));
  return (await context.repository.git(looseImport, { input })).text;
}
