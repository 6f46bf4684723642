import { runInNewContext } from 'node:vm';
import { formatTemplate, GbpError, parseIni, parseList, splitShell } from '@gbp-ts/core';
import { parseChangelog } from '@gbp-ts/core/changelog';
import { parseControl } from '@gbp-ts/core/control';
import { compareVersions, parseVersion, tagToVersion } from '@gbp-ts/core/version';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseManifest } from '../packages/core/src/pristine-tar/manifest.ts';
import { compilePattern } from '../packages/plugin-dch/src/python/pattern.ts';
import { evaluateArithmetic } from '../packages/plugin-dch/src/snapshot/arithmetic.ts';
import { parseProperties } from '../packages/plugin-modules/src/properties.ts';
import { parseDescriptor } from '../packages/plugin-modules/src/ivy/parse.ts';
import { parseDiffs } from '../packages/plugin-pq/src/diff/parse.ts';
import { PatchProblem } from '../packages/plugin-pq/src/diff/types.ts';
import { formatField } from '../packages/plugin-pq/src/header/fold.ts';
import { readHeader } from '../packages/plugin-pq/src/header/read.ts';
import { parseSeries } from '../packages/plugin-pq/src/series/series.ts';
import { parsePerlHash } from '../packages/plugin-release/src/config/perl.ts';
import { newestNews } from '../packages/plugin-release/src/formats/news.ts';

type Parser = (text: string) => unknown;

/** Its caller turns these errors into a message. */
function arithmetic(text: string) {
  try {
    evaluateArithmetic(text, {}, 256);
  } catch (error) {
    if (!/out of place|too early|by zero|GBPTS_MAX_DEPTH/.test(error.message)) throw error;
  }
}

/** A parser, a start that takes it to its inner loops, and the pieces of its syntax. */
const parsers: [string, Parser, string, string[]][] = [
  ['changelog', (text) => parseChangelog(Buffer.from(text)), 'foo (1) sid; ', [' ', 'a=b,', '\n -- <']],
  ['control', (text) => parseControl(text), 'A:', [' ', '\n more']],
  ['configuration', (text) => parseIni(Buffer.from(text), 'file'), '[a]\nk=', [' ', '\n more', '\n[']],
  ['list', parseList, '[', ["'\\", "'a',", ' ']],
  ['shell words', splitShell, '', ['"\\', "'a' "]],
  ['template', (text) => formatTemplate(text, {}), '', ['%(', '%%']],
  ['version', (text) => [compareVersions(text, `${text}a`), parseVersion(text)], '1', ['0', '-', '~']],
  ['tag format', (text) => tagToVersion(text, `${'1'.repeat(60)} `), '', ['%(version)s', '%(version%']],
  ['pattern', (text) => compilePattern(text, '--option'), '', ['\\b', '(', '[a', ')']],
  ['arithmetic', arithmetic, '1', ['+1', '*(1', '**1', '-', ')']],
  ["delta's manifest", (text) => parseManifest(Buffer.from(text)), '', ['\\', '\\01', 'a\n']],
  ['diff', (text) => parseDiffs(text, 1), 'diff --git ', ['a/a b/', ' ', '\n--- a/a']],
  ['patch header', (text) => readHeader(text, 'name.patch'), 'Subject: ', ['=?', '[PATCH] ', ' ']],
  ['mail field', (text) => formatField('Subject', text), 'a', [' ', 'word; ']],
  ['series', (text) => parseSeries(Buffer.from(text)), 'a', [' -p1', '/..', '\n# comment']],
  ['Perl hash', (text) => parsePerlHash(text, 'file', {}), '+{A=>', ["'\\", "'word'.", '[', 'qw(']],
  ['ivy.xml', (text) => parseDescriptor(Buffer.from(text), 'file'), '<ivy-module>', ['<a>', '<a/>', '&amp;']],
  ['NEWS', newestNews, '', ['=', ' ', '\n']],
  ['properties', (text) => parseProperties(Buffer.from(text)), 'a=', [' ', '\\', 'more\\\n']],
];

function readOrRefuse(parse: Parser, text: string) {
  try {
    parse(text);
  } catch (error) {
    if (!(error instanceof GbpError || error instanceof PatchProblem)) throw error;
  }
}

describe.each(parsers)('the %s parser', (_name, parse, start, pieces) => {
  test('reads or refuses any mix of its syntax', () => {
    const unit = fc.oneof(fc.constantFrom(start, '\n', ...pieces), fc.string({ unit: 'binary-ascii', maxLength: 2 }));
    const survives = fc.property(fc.string({ unit }), (text) => readOrRefuse(parse, start + text));
    expect(() => fc.assert(survives, { seed: 1, numRuns: 200 })).not.toThrow();
  });

  // Linear work takes a fraction of a second and quadratic work many minutes, which no test timeout can interrupt.
  test.each(pieces)('comes to the end of a megabyte of %j', (piece) => {
    const read = () => readOrRefuse(parse, start + piece.repeat(2 ** 20 / piece.length));
    expect(() => runInNewContext('read()', { read }, { timeout: 60_000 })).not.toThrow();
  });
});
