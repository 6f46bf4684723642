import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { copyrightFilter, tarFilter } from '../src/archive/filters.ts';
import { guessFromName, namesResemble } from '../src/orig/names.ts';
import { describe, findInterpreter } from '../src/script/init/inspect.ts';
import { findCopyrights } from '../src/script/init/notices.ts';
import { printedVersion } from '../src/script/version.ts';
import { snapshotCommit, upstreamsOwnVersion } from '../src/orig/vcs-tag.ts';

const seeded = { seed: 1, numRuns: 300 };

test.each([
  ['foo-2.0.tar.zst', 'foo', '2.0'],
  ['foo-2.0.tar.lz', 'foo', '2.0'],
  ['v1.1.tar.gz', undefined, '1.1'],
  ['1.1.zip', undefined, '1.1'],
  ['foo-v1.2.tgz', 'foo', '1.2'],
  ['tidy-logs_3.7.orig.tar.gz', 'tidy-logs', '3.7'],
  ['maze_412+ds.orig.tar.gz', 'maze', '412+ds'],
  ['gtk-2.0_1.2.orig.tar.xz', 'gtk-2.0', '1.2'],
  ['tidy-logs-4.0-beta2.tar.gz', 'tidy-logs', '4.0-beta2'],
  ['font-3270-2.3.tar', 'font-3270', '2.3'],
  ['Tidy_Logs-1.2.TAR.GZ', 'Tidy-Logs', '1.2'],
  ['foo-1.2-3.tar.bz2', 'foo', '1.2-3'],
  ['foo-2024-01-02.txz', 'foo', '2024-01-02'],
  ['foo-1.2_beta.tar.gz', 'foo', '1.2_beta'],
  ['maze-7', 'maze', '7'],
  ['tidy-logs.tar.gz', undefined, undefined],
])('%s is %s, version %s', (file, name, version) => {
  expect(guessFromName(file)).toEqual({ name, version });
});

test.each([
  ['2.7', '2.7', undefined],
  ['2.7~rc1', '2.7~rc1', undefined],
  ['2:2.7+ds2', '2.7', undefined],
  ['2.7.dfsg.1', '2.7', undefined],
  ['2.7~dfsg1+repack', '2.7', undefined],
  ['3.1+ds+really2.7+py3', '2.7', undefined],
  ['2.7+git20250304.1', '2.7+git20250304.1', undefined],
  ['2.7+git20250304.2.00c0ffee+ds', '2.7+git20250304.2.00c0ffee', '00c0ffee'],
  ['0~git20250304.1234567+dfsg', '0~git20250304.1234567', '1234567'],
  ['3~git20250304.abcdef0+really2.7', '2.7', undefined],
])('upstream knows %s as %s, or as the commit %s', (version, own, commit) => {
  expect([upstreamsOwnVersion(version), snapshotCommit(version)]).toEqual([own, commit]);
});

test("the package's name settles where the version starts", () => {
  expect(guessFromName('gtk-2.0-1.2.tar.gz', 'gtk-2.0').version).toBe('1.2');
  expect(namesResemble('Foo-Bar', 'libfoo-bar-perl')).toBe(true);
});

test('a filter leaves what tar --exclude leaves', () => {
  const box = sandbox();
  box.sh(`mkdir -p top/a/b top/ab top/b; touch top/a/b/a top/ab/.a top/b/a.b 'top/[a]' top/B; tar cf all.tar top`);
  const list = (flag) => box.sh(`tar ${flag} --quoting-style=literal -tf all.tar`).split('\n').filter(Boolean);
  const all = list('');
  const pieces = ['a', 'b', '/', '*', '?', '.', 'top', '[ab]', '[!a]', '[a-c]', '[[:upper:]]', '\\[a\\]', '[]a]'];
  const patterns = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(patterns, (pattern) => {
      expect(all.filter((name) => !tarFilter(pattern)(name.replace(/\/$/, '')))).toEqual(
        list(`--exclude='${pattern}'`),
      );
    }),
    seeded,
  );
});

test('no text makes a parser fail, however often it repeats', () => {
  const pieces = fc.constantFrom(
    ...'[]!^-*?\\/ _v1.;\n<>'.split(''),
    '[:alpha:]',
    'VERSION',
    '$Id: ',
    '=head1 NAME\n',
    '#!',
    'B<',
    '😀',
  );
  const texts = fc.array(pieces, { maxLength: 8 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(texts, (text) => {
      for (const filter of [tarFilter, copyrightFilter])
        expect(filter(text.repeat(20))(text.repeat(200))).toBeTypeOf('boolean');
      for (const parse of [guessFromName, printedVersion, describe, findCopyrights, findInterpreter])
        parse(text.repeat(5000));
    }),
    seeded,
  );
});
