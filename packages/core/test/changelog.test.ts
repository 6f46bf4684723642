import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import * as changelog from '@gbp-ts/core/changelog';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GbpError } from '../src/errors.ts';
import { sandbox } from '../../../test/support/sandbox.ts';

const { parseChangelog, printChangelog, readTopEntry } = changelog;
const trailer = ' -- Test Maintainer <maintainer@example.org>  Mon, 01 Jan 2024 00:00:00 +0000';
const entry = (version: string, changes = '  * Change.') =>
  `foo (${version}) unstable; urgency=low\n\n${changes}\n\n${trailer}\n`;

function installedChangelogs(): Buffer[] {
  const files = readdirSync('/usr/share/doc').map((name) => `/usr/share/doc/${name}/changelog.Debian.gz`);
  const distinct = new Set(files.filter(existsSync).map((file) => readFileSync(file, 'latin1')));
  return [...distinct].map((packed) => gunzipSync(Buffer.from(packed, 'latin1')));
}

/** The module behind dpkg-parsechangelog, in one process for all files. */
const dpkgFields = String.raw`
  use Dpkg::Changelog::Debian;
  for my $file (@ARGV) {
    my $log = Dpkg::Changelog::Debian->new(verbose => 0);
    $log->load($file, compression => 0);
    print join('|', $_->get_source, $_->get_version // '', join(' ', $_->get_distributions), $_->get_urgency // '',
      $_->get_maintainer // '', $_->get_timestamp // ''), "\n" for grep { $_->get_source ne 'unknown' } @$log;
    print "\0";
  }`;

test('installed changelogs print back byte for byte, and every entry has the fields that dpkg finds', () => {
  const box = sandbox();
  // Images that strip /usr/share/doc still have the sample.
  const files = [
    Buffer.from(`${entry('1.0-2')}\n${entry('1.0-1')}\nOld Changelog:\nbar (1) x;\n`),
    ...installedChangelogs(),
  ];
  files.forEach((bytes, index) => box.write(String(index), bytes));
  const output = execFileSync('perl', ['-e', dpkgFields, ...files.map((_, index) => box.path(String(index)))], {
    maxBuffer: 1 << 28,
  });
  const ascii = (text: string) => text.replace(/[^\n -~]+/g, '?');
  const expected = String(output).split('\0');
  for (const [index, bytes] of files.entries()) {
    const parsed = parseChangelog(bytes);
    expect(printChangelog(parsed).equals(bytes)).toBe(true);
    const fields = parsed.entries.map(({ source, version, distribution, urgency, trailer }) =>
      [
        source,
        version,
        distribution,
        urgency,
        trailer && `${trailer.name} <${trailer.email}>`,
        `${trailer?.date ?? ''}\n`,
      ].join('|'),
    );
    expect(ascii(fields.join(''))).toBe(ascii(expected[index]));
  }
});

test('the top entry agrees with dpkg-parsechangelog', () => {
  const box = sandbox();
  const text = entry('1:2.0~rc1-1', '  [ Dév ]\n  * One.\n\n  * Two.').replace(
    'unstable; urgency=low',
    'a  b; Urgency=HIGH (why), binary-only=yes',
  );
  box.write('debian/changelog', `# A comment\n\n${text}`);
  const top = readTopEntry(Buffer.from(box.read('debian/changelog')));
  const field = (name: string) => box.sh(`dpkg-parsechangelog -S ${name}`);
  expect([top.source, top.version, top.distribution, top.urgency]).toEqual(
    ['Source', 'Version', 'Distribution', 'Urgency'].map(field),
  );
  expect(String(changelog.parseChangelogDate(top.trailer.date))).toBe(field('Timestamp'));
  expect(top.changes).toEqual(
    field('Changes')
      .split('\n')
      .slice(3)
      .map((line) => line.replace(/^\.$/, '')),
  );
  expect(top.line).toBe(3);
});

test.for([
  ['no semicolon', entry('1').replace(';', ''), /:1: expected 'PACKAGE/],
  ['a bad version', `\n${entry('one')}`, /:2: 'one' is not a Debian version/],
  ['a bad trailer', entry('1').replace('Mon, 01', '2024-01-01'), /:5: the trailer is not/],
  ['no trailer', `${entry('2').replace(trailer, '')}${entry('1')}`, /:1: the entry has no trailer/],
  ['a byte-order mark', `\uFEFF${entry('1')}`, /:1: .*byte-order mark/],
  ['UTF-16', Buffer.from(`\uFEFF${entry('1')}`, 'utf16le'), /:1: .*UTF-16/],
  ['CR alone', entry('1').replaceAll('\n', '\r'), /:1: .*CR alone/],
  ['nothing', '\n', /:1: the file has no entry/],
] as const)('a changelog with %s is refused with its line', ([, text, message]) => {
  expect(() => readTopEntry(Buffer.from(text))).toThrow(message);
});

test('edits keep the bytes and line ends of what they do not change', () => {
  const file = (text: string) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1');
  const rest = `\n\n${entry('1', '  * Café ')}vim: set tw=78`;
  const before = file(entry('2', '  * Thé\n# why') + rest);
  const top = readTopEntry(before);
  const edited = changelog.replaceTopEntry(before, top, { ...top, version: '3', changes: [...top.changes, '  * New'] });
  expect(edited).toEqual(file(entry('3', '  * Thé\n# why\n  * New') + rest));
  const added = changelog.prependEntry(before, { ...top, version: '3', changes: ['  * New'] });
  expect(added).toEqual(Buffer.concat([file(`${entry('3', '  * New')}\n`), before]));
});

test('dates are written as date -R writes them, and read back', () => {
  const date = changelog.formatChangelogDate(1704164645, -210);
  expect(date).toBe(sandbox().sh('TZ=XYZ+3:30 date -R -d @1704164645'));
  expect(changelog.parseChangelogDate(date)).toBe(1704164645);
  expect(changelog.parseChangelogDate('Mon, 01 Foo 2024 00:00:00 +0000')).toBeUndefined();
});

test('any bytes print back, and are read or refused with a reason', () => {
  const piece = fc.oneof(
    fc.constantFrom(...entry('1.0-1').split(/(?<=[\s;])/), entry('2'), '\r', 'vim:', '# '),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
    const bytes = Buffer.from(pieces.join(''), 'latin1');
    expect(printChangelog(parseChangelog(bytes)).equals(bytes)).toBe(true);
    try {
      const top = readTopEntry(bytes);
      expect(readTopEntry(changelog.replaceTopEntry(bytes, top, top)).changes).toEqual(top.changes);
    } catch (error) {
      if (!(error instanceof GbpError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
