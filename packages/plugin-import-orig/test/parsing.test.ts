import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { copyrightFilter, tarFilter } from '../src/archive/filters.ts';
import { guessFromName, namesResemble } from '../src/orig/names.ts';
import { describe, findCopyrights, findInterpreter } from '../src/script/init/inspect.ts';
import { printedVersion } from '../src/script/version.ts';

const seeded = { seed: 1, numRuns: 300 };

test.each([
  ['foo-2.0.tar.zst', 'foo', '2.0'],
  ['foo-2.0.tar.lz', 'foo', '2.0'],
  ['v1.1.tar.gz', undefined, '1.1'],
  ['1.1.zip', undefined, '1.1'],
  ['foo-v1.2.tgz', 'foo', '1.2'],
  ['foo-bar_0.2.orig.tar.gz', 'foo-bar', '0.2'],
  ['kvm_87+dfsg.orig.tar.gz', 'kvm', '87+dfsg'],
  ['gtk-2.0_1.2.orig.tar.xz', 'gtk-2.0', '1.2'],
  ['git-bar-0.2-rc1.tar.gz', 'git-bar', '0.2-rc1'],
  ['font-3270-2.3.tar', 'font-3270', '2.3'],
  ['Foo_Bar-1.2.TAR.GZ', 'Foo-Bar', '1.2'],
  ['foo-1.2-3.tar.bz2', 'foo', '1.2-3'],
  ['foo-2024-01-02.txz', 'foo', '2024-01-02'],
  ['foo-1.2_beta.tar.gz', 'foo', '1.2_beta'],
  ['git-1', 'git', '1'],
  ['foo-bar.tar.gz', undefined, undefined],
])('%s is %s, version %s', (file, name, version) => {
  expect(guessFromName(file)).toEqual({ name, version });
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
