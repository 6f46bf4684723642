import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { SizeLimit } from '../src/size-limit.ts';
import { applyBinary } from '../src/diff/binary.ts';
import { applyHunks } from '../src/diff/hunks.ts';
import { parseDiffs } from '../src/diff/parse.ts';
import { PatchProblem } from '../src/diff/types.ts';
import { parseDate } from '../src/header/date.ts';
import { readHeader } from '../src/header/read.ts';
import { parseSeries, printSeries } from '../src/series/series.ts';

const seed = 8;

function unlessRefused<T>(work: () => T) {
  try {
    return work();
  } catch (error) {
    if (error instanceof PatchProblem) return undefined;
    throw error;
  }
}

test('hunks land where GNU patch puts them, and fail where it fails', () => {
  const box = sandbox();
  const line = fc.constantFrom('a\n', 'b\n', 'c\n', '\n');
  const edits = fc.array(fc.tuple(fc.nat(30), fc.nat(2), fc.array(line, { maxLength: 3 })), { maxLength: 3 });
  const edit = (lines: string[], changes: [number, number, string[]][]) =>
    changes.reduce((result, [at, count, added]) => result.toSpliced(at, count, ...added), lines).join('');
  const run = (program: string, args: string[], input?: string) =>
    spawnSync(program, args, { cwd: box.cwd, input, encoding: 'latin1' });
  const verdicts = new Set();

  const lines = fc.array(line, { minLength: 4, maxLength: 30, size: 'max' });
  const property = fc.property(lines, edits, edits, fc.nat(3), fc.nat(9), (base, change, drift, context, ending) => {
    box.write('old', base.join(''));
    box.write('new', edit(base, change).slice(0, ending === 0 ? -1 : undefined));
    const diff = run('diff', [`-U${context}`, '--label=a/file', '--label=b/file', 'old', 'new']).stdout;
    fc.pre(diff !== '');
    const target = edit(base, drift);
    box.write('file', target);
    const { status } = run('patch', ['-t', '-F0', '-N', '-p1', '-u', '--reject-file=-'], diff);
    const ours = unlessRefused(() => applyHunks(target, parseDiffs(diff, 1)[0]!, 'file'));
    verdicts.add(status);
    expect(ours?.loosely ? undefined : ours?.content, diff).toBe(status === 0 ? box.read('file') : undefined);
  });
  fc.assert(property, { seed, numRuns: 200 });
  expect(verdicts).toEqual(new Set([0, 1]));
});

const fragments = fc.constantFrom(
  ...['diff --git a/f b/f\n', 'diff --git "a/\\303', '--- a/f\n', '+++ b/f\n', '--- /dev/null\n', '@@ -1 +1 @@\n'],
  ...['@@ -0,0 +1,99999999999 @@\n', '-a\n', '+b\n', ' a\n', '\\ No newline\n', 'rename from f\n', 'new mode 1\n'],
  ...['GIT binary patch\ndelta 3\n', 'Hc$@<O00001\n', 'From: ', 'Subject: =?x?b?', 'Description:', 'Date: ', '<', '"'],
  ...['\n', '\r\n', '\f', ' ', '#', ' -p0', '\xff'],
);
const noise = fc.array(fc.oneof(fragments, fragments, fc.string()), { size: 'medium' }).map((parts) => parts.join(''));

test('any bytes are a patch or a refusal', () => {
  const property = fc.property(noise, (text) => {
    expect(readHeader(text, 'name.patch').subject).toMatch(/^[^\n]+$/);
    expect(parseDate(text) ?? '0 +0000').toMatch(/^\d+ [-+]\d{4}$/);
    for (const diff of unlessRefused(() => parseDiffs(text, 1)) ?? []) {
      const { binary } = diff;
      unlessRefused(() =>
        typeof binary === 'object' ? applyBinary('a\n', diff, binary, new SizeLimit({})) : applyHunks('a\n', diff, 'f'),
      );
    }
  });
  fc.assert(property, { seed, numRuns: 2000 });
});

test('printing an untouched series gives its bytes', () => {
  const pieces = fc.constantFrom('a', 'b/c', ' -p0', '#', ' # note', '\n', '\r\n', '\f', '\t', '\xe9');
  const property = fc.property(fc.array(pieces), (parts) => {
    const content = Buffer.from(`${parts.join('')}\n`, 'latin1');
    const series = parseSeries(content);
    const listings = series.entries.map((entry) => ({ path: entry.path, entry, rewritten: false }));
    expect(printSeries(series, listings)).toEqual(content);
  });
  fc.assert(property, { seed, numRuns: 1000 });
});

test('a search through a file of equal lines is cut short', () => {
  const context = ' x\n'.repeat(5000);
  const [diff] = parseDiffs(`--- a/f\n+++ b/f\n@@ -2,10001 +2,10000 @@\n${context}-y\n${context}`, 1);
  expect(() => applyHunks('x\n'.repeat(30000), diff!, 'f')).toThrow('too far');
});

test.each([
  ['Mon, 1 Jan 2024 01:00:00 +0100 (CET)', '1704067200 +0100'],
  ['Sun Dec 31 19:00:00 2023 -0500', '1704067200 -0500'],
  ['Sun Dec 31 19:00:00 EST 2023', '1704067200 -0500'],
  ['2024-01-01T05:30:00.000+05:30', '1704067200 +0530'],
  ['January 1st, 2024', '1704067200 +0000'],
  ['2024-01-01', '1704067200 +0000'],
  ['31 Feb 2024', undefined],
  ['last week', undefined],
])('the date %s', (text, stored) => {
  expect(parseDate(text)).toBe(stored);
});
