import { GbpError, type Commit, type LogQuery } from '@gbp-ts/core';
import type { ListedCommit } from '../events.ts';
import type { DchContext } from '../options.ts';
import { collapseImports } from './imports.ts';
import { applyMailmap } from './mailmap.ts';
import { withSubject } from './message.ts';
import { requireWholeHistory } from './shallow.ts';

/** Options of git log that do not choose commits, but write a file or change the form of what we read. */
const changesOutput = /^--(output|graph|line-prefix|show-signature|log-size)(=|$)/;

/** Quotes count only around a whole word or value. Other quotes, and backslashes, belong to a pattern, as in gbp. */
const logWord = /(-[^\s'"=]*=?)?(["'])(.*?)\2(?=\s|$)|\S+/g;

/** Splits at white space, but keeps the unquoted words after `--author=First` with it. */
function splitLogOptions(text: string): string[] {
  const words: string[] = [];
  for (const [whole, option = '', , quoted] of text.matchAll(logWord)) {
    const word = quoted === undefined ? whole : option + quoted;
    const continues = /^--(author|committer|grep|since|after|until|before)=/.test(words.at(-1) ?? '');
    words.push(continues && !/^[-^]/.test(word) ? `${words.pop() ?? ''} ${word}` : word);
  }
  const refused = words.find((word) => changesOutput.test(word));
  if (refused === undefined) return words;
  throw new GbpError('bad-log-option', `--git-log cannot take '${refused}'`, 'Pass only options that choose commits.');
}

/** What the paths and `--git-log` ask for. Two options are ours to apply, so that they work without git. */
function filterOf({ options, args }: DchContext): Omit<LogQuery, 'include'> {
  const words = splitLogOptions(options['git-log']);
  // What follows '--' is paths, as on git's command line.
  const paths = words.includes('--') ? words.splice(words.indexOf('--')).slice(1) : [];
  // The range follows these words, and must not be turned round.
  if (words.filter((word) => word === '--not').length % 2 === 1) words.push('--not');
  return {
    paths: [...paths, ...args],
    noMerges: words.includes('--no-merges'),
    firstParent: words.includes('--first-parent'),
    gitArguments: words.filter((word) => word !== '--no-merges' && word !== '--first-parent'),
  };
}

/** The commits to list, the oldest first. */
export async function readCommits(
  context: DchContext,
  head: string,
  exclude: readonly string[],
): Promise<ListedCommit[]> {
  const { repository, options, args, log } = context;
  if (args.length > 0) log.info(`Listing only the commits that touch '${args.join(' ')}'`);
  const range = { include: [head], exclude };
  const filter = filterOf(context);
  const narrows = Boolean(filter.firstParent || filter.paths?.length || filter.gitArguments?.length);
  const [all, narrowed] = await Promise.all([
    repository.log(range),
    narrows ? repository.log({ ...range, ...filter }) : undefined,
  ]);
  await requireWholeHistory(context, all);
  const chosen = narrowed ?? all.filter(({ parents }: Commit) => !filter.noMerges || parents.length < 2);
  const commits = (await collapseImports(context, all, chosen)).reverse();
  return (options.mailmap ? await applyMailmap(repository, commits) : commits).map(withSubject);
}
