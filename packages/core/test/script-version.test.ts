import { scriptVersion } from '@gbp-ts/core/version';
import fc from 'fast-check';
import { expect, test } from 'vitest';

test.each([
  ['VERSION=1.4', '1.4'],
  ["declare -r VERSION='v1.4'", 'v1.4'],
  ["use strict; our $VERSION = '1.23 (2024-01-02)';", '1.23'],
  ['$Tidy::VERSION = 1.10;', '1.10'],
  ["use constant VERSION => '2.1';", '2.1'],
  ['VERSION: str = "3.0rc1"', '3.0rc1'],
  ['set VERSION 4.2', '4.2'],
  ['# VERSION=0.1\nPYTHON_VERSION=3.9\necho VERSION 7\nVERSION=1', '1'],
  ['# $Id: tidy,v 1.23 2024/01/02 03:04:05 dev Exp $', '1.23'],
  ['our $ID = q$Id: tidy 4711 2024-01-02 03:04:05Z dev $;', '4711'],
  ['$VERSION = (split " ", q$Id: tidy,v 1.5 2024/01/02 03:04:05 dev Exp $)[2];', '1.5'],
  ['# $Id: tidy,v 1.23 2024/01/02 03:04:05 dev Exp $\nVERSION=2', '2'],
  [`${'\n'.repeat(49)}VERSION=1`, '1'],
  [`${'\n'.repeat(50)}VERSION=1`, undefined],
  ['MIN_VERSION=3\nreadonly VERSION="5.0-rc1"', '5.0-rc1'],
  ['use version; our $VERSION = qv("1.2.3");', '1.2.3'],
  ["BEGIN { $::VERSION = version->declare('v2.1') }", 'v2.1'],
  ['var NAME = "tidy", VERSION = "0.3";', '0.3'],
  ['VERSION="1.$minor"', undefined],
  ['# $Id$', undefined],
])('the script %j has the version %s', (script, version) => {
  expect(scriptVersion(script)).toBe(version);
});

test('any text gives a version or none', () => {
  const piece = fc.constantFrom('VERSION', '=', '1', '.', ' ', '::', '$', '$Id: ', ',v ', 'my ', ';', '\n', 'qv(');
  const check = fc.property(fc.string({ unit: piece, maxLength: 8 }), (text) => {
    expect(scriptVersion(text.repeat(5000)) ?? '0').toMatch(/^v?\d/);
  });
  fc.assert(check, { seed: 1, numRuns: 300 });
});
