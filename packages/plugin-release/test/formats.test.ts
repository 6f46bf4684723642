import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { GbpError } from '@gbp-ts/core';
import { contextIn, sandbox } from '../../../test/support/sandbox.ts';
import { formatRecord, loadReleaseConfig, readRecord } from '../src/api.ts';
import { parsePerlHash } from '../src/config/perl.ts';
import { newestNews } from '../src/formats/news.ts';
import { compareReleases, parseReleasedFile } from '../src/formats/tarball-names.ts';
import { readVersions, setVersion } from '../src/formats/versions-file.ts';
import { arrangeSteps } from '../src/runner/arrange.ts';
import { rewriteArguments, rewriteCreateArguments } from '../src/spellings.ts';
import { parseListing, parseLog } from '../src/vcs/cvs-output.ts';

const perl = (text: string) =>
  Object.fromEntries(parsePerlHash(text, 'f', { HOME: '/h' }).map(({ key, value }) => [key, value]));

describe('release.conf', () => {
  test('is the first one found, in any of the forms that people save', async () => {
    const box = sandbox();
    const { context } = await contextIn(box);
    const text = '# é\n[Paths]\nDistDir: é\n[foo]\ncopy = %(distdir)s/%(__name__)s\t\nCVS_ROOT: x';
    const forms = [
      `\uFEFF${text}`,
      text.replaceAll('\n', '\r\n'),
      Buffer.from(text, 'latin1'),
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
    ];
    const places = ['../home/dvl/CONFIG/release.conf', '../home/.release.conf', 'release.conf', 'given'];
    for (const [index, place] of places.entries()) {
      box.write(place, forms[index]);
      const foo = loadReleaseConfig(context, place === 'given' ? place : undefined).settingsOf('foo');
      expect([foo.path('copy'), foo.get('cvsroot')]).toEqual([box.path(place, '../é/foo'), 'x']);
    }
    box.write('given', '[foo]\na: %(b)s\nb: %(a)s%(a)s');
    expect(() => loadReleaseConfig(context, 'given').settingsOf('foo').get('a')).toThrow(/given:\d/);
  });

  test('as a Perl hash holds strings, numbers, lists and join', () => {
    const text = `# it's\n+{ A => 'x#\\'', "B" => "$ENV{HOME}/\\@" . 'y', UMASK => 18, C => [qw(a b), 'c',], # note
      PATH => join(':', '/a', # why\n '/b'), D => undef, };\n`;
    expect(perl(text)).toEqual({ a: "x#'", b: '/h/@y', umask: '22', c: 'a b c', path: '/a:/b', d: '' });
  });

  test.each(['+{\nA => `id` }', '+{\nA => system("id") }', '+{\nA => "@{[ 1 ]}" }', "+{\nA => 'open"])(
    'as a Perl hash is never run: %j',
    (text) => expect(() => perl(text)).toThrow(/^f:2: /),
  );
});

test.each([
  ['-d foo', 'dist foo'],
  ['foo -sb', 'deb foo --source'],
  ['-s foo', 'publish foo'],
  ['-v', '--version'],
  ['-conf list foo', 'publish --conf=list foo'],
  ['--dry-run create 1.0', 'create --dry-run 1.0'],
  ['-project=list -url -d -notl -n 1.0', 'create --no-tag --project=list --url=-d --no-latest --dry-run 1.0'],
  ['--project foo --create --notest', 'create --no-tag --project=foo --tag --no-test'],
  ['-man', '--man'],
  ['-help', 'create --no-tag --help'],
])('gbp release %s is %s', (given, meant) => {
  expect(rewriteArguments(given.split(' ')).join(' ')).toBe(meant);
});

test.each([
  ['-notest -n -v -mailto=a@example.org 1.0', '--no-test --dry-run -v --mailto=a@example.org 1.0'],
  ['-news -man -- -arch', '--news -man -- -arch'],
])('gbp release create %s is %s', (given, meant) => {
  expect(rewriteCreateArguments(given.split(' ')).join(' ')).toBe(meant);
});

test.each(['-b -d foo', '-mail x', '-project'])('gbp release %s is a usage error', (given) => {
  expect(() => rewriteArguments(given.split(' '))).toThrow(expect.objectContaining({ exitCode: 2 }));
});

test('releases sort by version', () => {
  const sorted = ['0.9', '1.0a1', '1.0-beta2', '1.0rc1', '1.0', '1.0a', '1.0-1', 'v1.0.1', '1.10', '2024-01-02'];
  expect(sorted.toReversed().sort(compareReleases)).toEqual(sorted);
  expect(sorted.map((version) => parseReleasedFile('c++', `c++-${version}.tar.gz`)?.version)).toEqual(sorted);
});

test('the news end at the second separator', () => {
  expect(newestNews('Title\n====\nnew\n==== \nold')).toBe('Title\nnew');
  expect(newestNews('all\nof it\n')).toBe('all\nof it');
});

test('.versions keeps its bytes and columns', () => {
  const file = (foo: string) =>
    Buffer.from(`\xef\xbb\xbf${foo}  caf\xe9\r\n  foo 1 2 3\r\nfoobar\t1\t2020-01-01 00:00:00`, 'latin1');
  const edited = setVersion(file('foo  1.9    2020-01-01 00:00:00'), 'foo', '1.10', new Date(2025, 1, 3, 4, 5, 6));
  expect(edited).toEqual(file('foo  1.10   2025-02-03 04:05:06'));
  expect([...readVersions(setVersion(edited, 'new', '2', new Date()))].join(' ')).toBe('foo,1.10 foobar,1 new,2');
});

test('a record gives back any text, and a later format is refused', () => {
  const box = sandbox();
  const text = fc.oneof(fc.string(), fc.constantFrom('true', 'a\\;b', 'x\n[y]', '"q"', "'", 'a[]'));
  const roundTrip = fc.property(text, text, (key, value) => {
    const sections = { 'a.b': { [`file ${key}.gz`]: value } };
    box.write('record', formatRecord(sections));
    expect(readRecord(box.path('record'))).toEqual(sections);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
  expect(() => readRecord(box.path('record'), 2)).toThrow('has format 1');
});

test("plugins' steps go with the step that they name", () => {
  const step = (name: string, place = {}) => ({ name, describe: () => name, run() {}, ...place }) as never;
  const [own, added] = [
    [step('a'), step('b')],
    [step('y', { after: 'x' }), step('x', { before: 'b' }), step('z', { after: 'a' })],
  ];
  expect(
    arrangeSteps(own, added)
      .map(({ name }) => name)
      .join(''),
  ).toBe('azxyb');
  expect(arrangeSteps(own, added, ['a'])).toHaveLength(2);
  expect(() => arrangeSteps(own, [step('x', { after: 'x' })])).toThrow('does not exist');
});

test('no text crashes a parser, and long runs of one piece end', () => {
  const pieces = [
    '+{',
    '}',
    '[',
    '(',
    'join(',
    'qw(',
    "'",
    '"',
    '\\',
    ',',
    '=>',
    'A',
    '1',
    '.',
    ' ',
    '\n',
    '-',
    '=',
    '$Id: ',
    'VERSION=',
  ];
  const survives = (text: string) => {
    for (const parse of [newestNews, parseListing, parseLog]) parse(text);
    parseReleasedFile('foo', `foo-${text.slice(0, 255)}.tar.gz`);
    setVersion(Buffer.from(text), 'A', '1', new Date(0));
    try {
      perl(`+{ A => ${text}`);
    } catch (error) {
      if (!(error instanceof GbpError)) throw error;
    }
  };
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40 }), (parts) => survives(parts.join(''))),
    { seed: 1 },
  );
  for (const piece of pieces) expect(() => survives(piece.repeat(200_000))).not.toThrow();
});
