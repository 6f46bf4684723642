import { execFileSync } from 'node:child_process';
import {
  compareVersions,
  parseVersion,
  tagGlob,
  tagToVersion,
  tryParseVersion,
  versionToTag,
} from '@gbp-ts/core/version';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const part = fc.string({ unit: fc.constantFrom('0', '1', '9', '10', '00', 'a', 'Z', '.', '+', '~'), maxLength: 4 });
const version = fc
  .tuple(
    fc.constantFrom('', '', '0:', '1:'),
    fc.constantFrom('0', '1', '1.0', '1-2', '99999999999999999999'),
    part,
    fc.option(part),
  )
  .map(([epoch, start, rest, revision]) => `${epoch}${start}${rest}${revision ? `-${revision}` : ''}`);

function askDpkg(script: string, lines: string[]) {
  const input = `${lines.join('\n')}\n`;
  return execFileSync('sh', ['-c', `while read -r a b; do ${script}; done`], { input, encoding: 'utf8' })
    .trim()
    .split('\n');
}

test('versions sort as dpkg sorts them', () => {
  const pairs = fc.sample(fc.tuple(version, version), { seed: 1, numRuns: 500 });
  const script =
    'if dpkg --compare-versions $a lt $b; then echo -1; elif dpkg --compare-versions $a eq $b; then echo 0; else echo 1; fi';
  const expected = askDpkg(
    script,
    pairs.map((pair) => pair.join(' ')),
  );
  expect(pairs.map(([a, b]) => `${a} ${b} ${compareVersions(a, b)}`)).toEqual(
    pairs.map(([a, b], at) => `${a} ${b} ${expected[at]}`),
  );
});

test('a version is valid where dpkg says so', () => {
  const text = fc.string({
    unit: fc.constantFrom('1', '1', '2', 'a', '.', '-', ':', '~', '_'),
    minLength: 1,
    maxLength: 6,
  });
  const samples = fc.sample(text, { seed: 2, numRuns: 300 });
  const expected = askDpkg('dpkg --validate-version -- $a 2>/dev/null && echo true || echo false', samples);
  expect(samples.map((v) => `${v} ${tryParseVersion(v) !== undefined}`)).toEqual(
    samples.map((v, at) => `${v} ${expected[at]}`),
  );
});

test('a version splits at the first colon and the last hyphen', () => {
  expect(parseVersion('2:1.0-rc:1-3~bpo1')).toEqual({ epoch: '2', upstream: '1.0-rc:1', revision: '3~bpo1' });
  expect(() => parseVersion('v1.0')).toThrow('does not start with a digit');
});

test.each([
  ['debian/%(version)s', '1:1.0~rc1-2', 'debian/1%1.0_rc1-2', 'debian/*'],
  ['debian/%(version)s', '1..0.', 'debian/1.#.0.#', 'debian/*'],
  ['debian/%(version)s', '1.lock', 'debian/1.#lock', 'debian/*'],
  ['libfoo-%(hversion)s', '1.8.1', 'libfoo-1-8-1', 'libfoo-*'],
  ['%(version)s/r-%(hversion)s.x', '1.8', '1.8/r-1-8.x', '*/r-*.x'],
  ['v%(version%~%-)s', '1.2~rc1', 'v1.2-rc1', 'v*'],
  ['v%(version%.%_)s', '1.2.3', 'v1_2_3', 'v*'],
  ['r(%(version%-%\\%)s)', '0-1.2', 'r(0%1.2)', 'r(*)'],
])('%s maps %s to %s and back', (format, text, tag, glob) => {
  expect(versionToTag(format, text)).toBe(tag);
  expect(tagToVersion(format, tag)).toBe(text);
  expect(tagToVersion(format, `other/${tag}`)).toBeUndefined();
  expect(tagGlob(format)).toBe(glob);
});

test('every version survives the trip through a tag', () => {
  const format = 'debian/%(version)s';
  fc.assert(
    fc.property(version, (text) => tagToVersion(format, versionToTag(format, text)) === text),
    { seed: 3 },
  );
});

test('a misspelt tag format is explained', () => {
  expect(() => versionToTag('v%(verison)s', '1')).toThrow("Cannot fill '%(verison)s'");
  expect(() => versionToTag('v%(version)', '1')).toThrow("Cannot fill '%(version)'");
});
