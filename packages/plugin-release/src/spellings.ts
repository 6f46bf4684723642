import { usageError } from '@gbp-ts/core';
import { createOptions } from './options.ts';

/** The single-dash options, with what each is to `create`. Those that end in `=` take a value. */
const singleDash: Readonly<Record<string, string>> = {
  arch: '--arch',
  conf: '--conf=',
  create: '--tag',
  cvsroot: '--cvsroot=',
  'force-tag': '--force-tag',
  help: '--help',
  keeptest: '--keeptest',
  mailprg: '--mailprg=',
  mailto: '--mailto=',
  makefile: '--makefile=',
  makeprg: '--makeprg=',
  man: '--man',
  n: '--dry-run',
  news: '--news=',
  notest: '--no-test',
  notlatest: '--no-latest',
  'noversion-check': '--no-version-check',
  project: '--project=',
  rhost: '--rhost=',
  rshprg: '--rshprg=',
  snapmode: '--snapmode',
  'test-only': '--test-only',
  url: '--url=',
};

const letters: Readonly<Record<string, string>> = {
  b: '--build',
  d: '--dist',
  h: '--help',
  s: '--source',
  u: '--unreleased',
  v: '--version',
};
const actionOfFlag = new Map([
  ['--build', 'deb'],
  ['--dist', 'dist'],
  ['--unreleased', 'unreleased'],
]);
const actions = ['create', 'dist', 'publish', 'deb', 'unreleased', 'resume', 'list', 'verify'];
const valueFlags = Object.entries(createOptions)
  .filter(([, { type }]) => type !== 'boolean')
  .map(([name]) => `--${name}`)
  .concat('--builder', '--color', '--color-scheme');

/** As in Perl's Getopt::Long, an option takes one dash or two, and a unique beginning will do. */
function translate(dashes: string, name: string): string | undefined {
  if (Object.hasOwn(singleDash, name)) return singleDash[name];
  const [only, another] = Object.keys(singleDash).filter((full) => full.startsWith(name));
  return dashes === '-' && only && !another ? singleDash[only] : undefined;
}

/** Every option in its long form, with its value attached. */
function toLongForms(args: readonly string[]): string[] {
  const pending = args.toReversed();
  const words: string[] = [];
  for (let word; (word = pending.pop()) !== undefined;) {
    if (word === '--') return [...words, word, ...pending.reverse()];
    const [, dashes = '', name = '', attached] = /^(--?)([\w-]+)(?:=([^]*))?$/.exec(word) ?? [];
    const flag = translate(dashes, name.toLowerCase()) ?? (valueFlags.includes(word) ? `${word}=` : undefined);
    if (/^-[bdhsuv]+$/.test(word)) words.push(...Array.from(word.slice(1), (letter) => letters[letter] ?? ''));
    else if (flag?.endsWith('=')) {
      const value = attached ?? pending.pop();
      if (value === undefined) throw usageError('release', `${word} needs a value`);
      words.push(flag + value);
    } else if (!flag && dashes === '-') throw usageError('release', `No such option, or the start of several: ${word}`);
    else words.push(attached === undefined ? (flag ?? word) : word);
  }
  return words;
}

/** Turns the spellings of older release scripts into a subcommand and its options. */
export function rewriteArguments(args: readonly string[]): string[] {
  const words = toLongForms(args);
  if (words.includes('--man')) return ['--man'];
  const first = words.find((word) => !word.startsWith('-'));
  if (first && actions.includes(first)) return [first, ...words.toSpliced(words.indexOf(first), 1)];
  if (words.some((word) => /^--(project=|tag$|snapmode$|test-only$)/.test(word)) || args[0] === '-help')
    return ['create', '--no-tag', ...words];

  const asked = new Set(words.flatMap((word) => actionOfFlag.get(word) ?? []));
  if (asked.size > 1) throw usageError('release', 'Give only one of -b, -d and -u');
  const [action = first && 'publish'] = asked;
  // A wrapper may always pass -s, which matters to a Debian build alone.
  const rest = words.filter((word) => !actionOfFlag.has(word) && (word !== '--source' || action === 'deb'));
  return action ? [action, ...rest] : rest;
}

/** After `create`, -v and its like keep their own meaning, so only the whole names are translated. */
export function rewriteCreateArguments(args: readonly string[]): string[] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const words: string[] = [];
  for (const word of args.slice(0, end)) {
    const [, name = '', attached = ''] = /^-([\w-]+)(=[^]*)?$/.exec(word) ?? [];
    const flag = Object.hasOwn(singleDash, name) && !valueFlags.includes(words.at(-1) ?? '') && singleDash[name];
    words.push(flag ? flag.replace(/=$/, '') + attached : word);
  }
  return [...words, ...args.slice(end)];
}

export function refuseNoAction(): never {
  throw usageError('release', `Name a package to publish, or one of: ${actions.join(', ')}`);
}
