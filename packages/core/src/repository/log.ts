import { isUtf8 } from 'node:buffer';
import { splitNul, utf8OrLatin1 } from '../text/decode.ts';
import type { Commit, Git, LogQuery } from './types.ts';

const logFields = ['%H %T %P', '%an', '%ae', '%ad', '%cn', '%ce', '%cd', '%B'];

/** Each field is decoded on its own only if some are not UTF-8: for all, that would take longer than git does. */
function fieldsIn(records: Buffer): string[] {
  return isUtf8(records) ? records.toString().split('\0').slice(0, -1) : splitNul(records).map(utf8OrLatin1);
}

function commitAt(fields: readonly string[], start: number): Commit {
  const field = (offset: number): string => fields[start + offset] ?? '';
  const ids = field(0).trim().split(' ');
  const author = { name: field(1), email: field(2), date: field(3) };
  // In a long history, most of the time goes to the garbage collector, which copies each object that stays.
  const isSame = field(4) === author.name && field(5) === author.email && field(6) === author.date;
  const committer = isSame ? author : { name: field(4), email: field(5), date: field(6) };
  return { id: ids[0] ?? '', tree: ids[1] ?? '', parents: ids.slice(2), author, committer, message: field(7) };
}

function logArguments(query: LogQuery): string[] {
  return [
    'log',
    ...(query.limit === undefined ? [] : [`--max-count=${String(query.limit)}`]),
    ...(query.noMerges ? ['--no-merges'] : []),
    ...(query.firstParent ? ['--first-parent'] : []),
    ...(query.gitArguments ?? []),
    ...['-z', '--no-patch', '--no-notes', '--date=raw', `--format=${logFields.join('%x00')}`, '--end-of-options'],
    ...query.include,
    ...(query.exclude ?? []).map((revision) => `^${revision}`),
    '--',
    ...(query.paths ?? []),
  ];
}

/** Reads the commits while git is still finding them. */
export async function readLog(runner: Git, query: LogQuery): Promise<Commit[]> {
  // Into a pipe, git would write each commit by itself.
  const git = runner.startGit(logArguments(query), { stdin: 'ignore', env: { GIT_FLUSH: '0' } });
  const commits: Commit[] = [];
  let fields: string[] = [];
  let unfinished: Buffer[] = [];
  git.stdout.on('data', (chunk: Buffer) => {
    const end = chunk.lastIndexOf(0) + 1;
    if (end > 0) {
      fields = fields.concat(fieldsIn(Buffer.concat([...unfinished, chunk.subarray(0, end)])));
      let start = 0;
      for (; start + logFields.length <= fields.length; start += logFields.length)
        commits.push(commitAt(fields, start));
      [fields, unfinished] = [fields.slice(start), []];
    }
    unfinished.push(chunk.subarray(end));
  });
  await git.done;
  return commits;
}
