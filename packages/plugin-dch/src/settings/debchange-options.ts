import { GbpError } from '@gbp-ts/core';
import { urgencies } from '../options.ts';

/** The options that choose a version, and take no value. */
export const increments = [
  'bin-nmu',
  'bpo',
  'fromdirname',
  'increment',
  'lts',
  'nmu',
  'qa',
  'rebuild',
  'security',
  'stable',
  'team',
] as const;

const valued = [
  'allow-lower-version',
  'changelog',
  'date',
  'distribution',
  'local',
  'newversion',
  'release-heuristic',
  'urgency',
  'vendor',
  'check-dirname-level',
  'check-dirname-regex',
] as const;
const negatable = [
  'auto-nmu',
  'mainttrailer',
  'multimaint',
  'multimaint-merge',
  'force-save-on-release',
  'preserve',
  'query',
] as const;
const plain = [
  ...increments,
  'append',
  'controlmaint',
  'force-bad-version',
  'force-distribution',
  'maintmaint',
  'no-conf',
  'upstream',
  'empty',
] as const;

/**
 * What `--dch-opt` asked for. Some ask for what always holds here: the directory is never checked or renamed, an entry
 * may be empty, no bug tracker is queried and no editor decides whether the file is saved.
 */
export type DebchangeOptions = Partial<
  Record<(typeof valued)[number], string> & Record<(typeof negatable | typeof plain)[number], boolean>
>;

const shortNames: Readonly<Record<string, string>> = {
  a: 'append',
  b: 'force-bad-version',
  c: 'changelog',
  d: 'fromdirname',
  D: 'distribution',
  i: 'increment',
  l: 'local',
  m: 'maintmaint',
  M: 'controlmaint',
  n: 'nmu',
  p: 'preserve',
  q: 'qa',
  R: 'rebuild',
  s: 'security',
  t: 'mainttrailer',
  u: 'urgency',
  U: 'upstream',
  v: 'newversion',
};
const choices: Readonly<Record<string, readonly string[]>> = {
  changelog: ['debian/changelog'],
  urgency: urgencies,
  'release-heuristic': ['changelog', 'log'],
};

function refusal(word: string, reason: string): GbpError {
  const known = [...valued, ...negatable, ...plain].sort().map((name) => `--${name}`);
  return new GbpError(
    'bad-dch-option',
    `--dch-opt: '${word}' ${reason}`,
    `These options of debchange work: ${known.join(', ')}.`,
  );
}

const longNames = [...valued, ...plain, ...negatable.flatMap((name) => [name, `no${name}`, `no-${name}`])];
/** Debchange has these too, so they are no abbreviations of ours. */
const unsupported = ['release'];

function longName(typed: string): string {
  const name = typed.replace('multi-maint', 'multimaint').replace(/^no(?=conf|auto)/, 'no-');
  const [only, ...others] = longNames.filter((known) => known.startsWith(name));
  return only && others.length === 0 && !unsupported.includes(name) ? only : name;
}

/** An option's name and attached value. Short ones may be bundled, as in `-bt`; the rest is then given back. */
function splitOption(word: string): [name: string, value: string | undefined, rest?: string] {
  const long = /^--([^=\s]+)(?:[=\s](.*))?$/s.exec(word);
  if (long?.[1]) return [longName(long[1]), long[2]];
  const name = (word.startsWith('-') && shortNames[word.charAt(1)]) || '';
  const tail = word.slice(2).trim() || undefined;
  return valued.some((known) => known === name) ? [name, tail] : [name, undefined, tail && `-${tail}`];
}

export function parseDebchangeOptions(words: readonly string[]): DebchangeOptions {
  const found: Record<string, string | boolean> = {};
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    const [name, attached, bundled] = splitOption(word);
    if (bundled) rest.unshift(bundled);
    const positive = name.replace(/^no-?/, '');
    if (valued.some((known) => known === name)) {
      const value = attached ?? rest.shift();
      if (!value) throw refusal(word, 'needs a value');
      if (choices[name]?.includes(value) === false) throw refusal(word, `takes one of ${choices[name].join(', ')}`);
      found[name] = value;
    } else if (attached === undefined && plain.some((known) => known === name)) {
      found[name] = true;
    } else if (attached === undefined && negatable.some((known) => known === positive)) {
      found[positive] = name === positive;
    } else {
      throw refusal(word, 'is not supported');
    }
  }
  return found;
}
