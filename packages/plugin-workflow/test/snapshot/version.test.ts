import { execFileSync } from 'node:child_process';
import { compareVersions } from '@gbp-ts/core/version';
import { expect, test } from 'vitest';
import { findDistribution } from '../../src/snapshot/distributions.ts';
import { ownOrigVersion, snapshotVersion } from '../../src/snapshot/version.ts';

const day = 86_400;

/** @param top The changelog's top version; a `?` after it makes the entry UNRELEASED. */
function at(days: number, top: string, earlier?: string, more = {}) {
  const entry = (version: string) => ({
    version: version.replace('?', ''),
    distribution: version.endsWith('?') ? 'UNRELEASED' : 'unstable',
  });
  const time = 1704164645 + days * day;
  // Later commits get lower ids, which must not matter.
  const commit = { id: String(9 - days).repeat(40), committer: { date: `${time} +0100` } };
  const subject = { commit, time, top: entry(top), earlier: earlier && entry(earlier), ...more };
  return subject as unknown as Parameters<typeof snapshotVersion>[0];
}

function expectRising(versions: string[]) {
  expect(versions.toSorted(compareVersions)).toEqual(versions);
  expect(new Set(versions).size).toBe(versions.length);
}

test('versions have the documented forms, which dpkg takes', () => {
  const versions = [
    snapshotVersion(at(0, '1.0-1'), ''),
    snapshotVersion(at(0, '2:1.0-2~3.gbpabc123?', '2:1.0-1'), '~deb12'),
  ];
  expect(versions).toEqual(['1.0-1after20240102.030405.g9999999', '2:1.0-2~20240102.030405.g9999999~deb12']);
  for (const version of versions) execFileSync('dpkg', ['--validate-version', version]);
});

test.for([
  ['1.0-1', '1.0-2'],
  ['1.0-1', '1.0-1.1'],
  ['1.0-1', '1.0-1+deb12u1'],
  ['1.0-1', '1.0-1ubuntu1'],
  ['1.0-1', '1.0-1build1'],
  ['1.0-1', '1.1-1'],
  ['1.0-9', '1:0.5-1'],
  ['1.0-2~exp1', '1.0-2'],
  ['1.0-1~bpo12+1', '1.0-1~bpo12+2'],
  ['1.0', '1.0.1'],
  ['1.0', '1.0+nmu1'],
  ['2.0~rc1', '2.0'],
  ['2.0~beta', '2.0~beta1'],
  ['2.0~rc1-1', '2.0-1'],
])('snapshots rise from %s to %s', ([last, next]) => {
  for (const suffix of ['', '~deb12', '~sid']) {
    const commits = [
      at(0, last, undefined, { isRelease: true }),
      at(1, last),
      at(1, last, undefined, { isUncommitted: true, time: 2e9 }),
      at(2, last),
      at(3, `${next}?`, last),
      at(4, `${next}?`, last),
      at(5, next, last, { isRelease: true }),
      at(6, next, last),
    ];
    const versions = commits.map((commit) => snapshotVersion(commit, suffix));
    expectRising(versions);
    expectRising([last, ...versions.slice(1, 6), next]);
  }
});

test('an orig of our own has an upstream version between those of the releases', () => {
  const commits = [at(0, '1:1.0-1'), at(1, '1:1.0-2?', '1:1.0-1'), at(2, '1:1.1-1?', '1:1.0-1')];
  expectRising(['1:1.0-1', ...commits.map((commit) => ownOrigVersion(commit, '')), '1:1.1-1']);
});

test('newer distributions sort higher', () => {
  const versionsOf = (...names: string[]) => names.map((name) => `1${findDistribution(name).suffix}`);
  expectRising(
    versionsOf('buster', 'bullseye', 'bookworm', 'bookworm-backports', 'trixie', 'unstable', 'experimental'),
  );
  expectRising(versionsOf('xenial', 'bionic', 'jammy', 'noble'));
  expect(versionsOf('bookworm', 'noble', 'acme=acme3')).toEqual(['1~deb12', '1~ubuntu24.04', '1~acme3']);
  expectRising(versionsOf('oldstable', 'stable', 'testing'));
  expect(() => findDistribution('bokworm')).toThrow(/Cannot tell how/);
  expect(() => findDistribution('jammy=22.04')).toThrow(/cannot name/);
  expect(() => findDistribution('a; b')).toThrow(/cannot name/);
});
