import { GbpError } from '@gbp-ts/core';
import { urgencies } from '../options.ts';

const valued = [
  'allow-lower-version',
  'date',
  'distribution',
  'release-heuristic',
  'urgency',
  'vendor',
  'check-dirname-level',
  'check-dirname-regex',
] as const;
const negatable = ['mainttrailer', 'multimaint', 'multimaint-merge', 'force-save-on-release', 'query'] as const;
const plain = [
  'controlmaint',
  'force-bad-version',
  'force-distribution',
  'maintmaint',
  'no-conf',
  'upstream',
  'no-auto-nmu',
  'preserve',
] as const;

/**
 * What `--dch-opt` asked for. Some ask for what always holds here: the directory is never checked or renamed, no upload
 * becomes an NMU by itself, no bug tracker is queried and no editor decides whether the file is saved.
 */
export type DebchangeOptions = Partial<
  Record<(typeof valued)[number], string> & Record<(typeof negatable | typeof plain)[number], boolean>
>;

const shortNames: Readonly<Record<string, string>> = {
  b: 'force-bad-version',
  D: 'distribution',
  m: 'maintmaint',
  M: 'controlmaint',
  p: 'preserve',
  t: 'mainttrailer',
  u: 'urgency',
  U: 'upstream',
};
const choices: Readonly<Record<string, readonly string[]>> = {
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

function splitOption(word: string): [name: string, value: string | undefined] {
  const long = /^--([^=\s]+)(?:[=\s](.*))?$/s.exec(word);
  if (long?.[1]) return [long[1].replace('multi-maint', 'multimaint').replace(/^no(?=conf|auto)/, 'no-'), long[2]];
  return [(word.startsWith('-') && shortNames[word.charAt(1)]) || '', word.slice(2).trim() || undefined];
}

export function parseDebchangeOptions(words: readonly string[]): DebchangeOptions {
  const found: Record<string, string | boolean> = {};
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    const [name, attached] = splitOption(word);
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
