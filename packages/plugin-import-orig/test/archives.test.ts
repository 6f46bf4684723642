import { describe, expect, test } from 'vitest';
import { createPackage, createTarball, sandbox } from '../../../test/support/sandbox.ts';
import { commitAll, craftTar, everything, filesOf, refusal, withRelease } from './support.ts';

const sources = ['doc/news-1.1.txt', 'foo', 'src/numbers.txt'];

test('every compression is read, and linked under the name that its content calls for', async () => {
  const box = sandbox();
  createPackage(box);
  for (const [index, extension] of ['tar.bz2', 'tar.xz', 'tar.lz', 'tar.zst', 'tgz'].entries()) {
    await box.gbp('import-orig', createTarball(box, `2.${index}`, extension));
    expect(box.read('foo')).toContain(`foo 2.${index}`);
  }
  box.sh(`mv ${createTarball(box, '3.0', 'tar.xz')} ../../foo-3.0.tar.gz`);
  await box.gbp('import-orig', '../../foo-3.0.tar.gz');
  box.sh(`lzma <${createTarball(box, '3.1', 'tar')} >../../foo-3.1.tlz`);
  await box.gbp('import-orig', '../../foo-3.1.tlz');
  const links = [
    '2.0.orig.tar.bz2',
    '2.1.orig.tar.xz',
    '2.2.orig.tar.lz',
    '2.3.orig.tar.zst',
    '2.4.orig.tar.gz',
    '3.0.orig.tar.xz',
    '3.1.orig.tar.lzma',
  ];
  expect(box.sh('cd ..; ls -L foo_*').split('\n')).toEqual(links.map((name) => `foo_${name}`));
});

test('large files, many files and SHA-256 give the tree that git add gives', async () => {
  const box = sandbox();
  box.env.GIT_DEFAULT_HASH = 'sha256';
  const { tarball } = withRelease('seq 1500000 >big; seq 300000 | split -l 1000; cp big again', box);
  await box.gbp('import-orig', tarball);
  const expected = box.sh('cd ../../downloads/foo-1.1; git init -q; git add .; git write-tree');
  expect(box.git('rev-parse', 'upstream^{tree}')).toBe(expected);
  expect(box.sh('git fsck --no-dangling 2>&1; git status --porcelain; git count-objects -v | grep ^garbage')).toBe(
    'garbage: 0',
  );
});

describe('attributes', () => {
  const converting = `printf '* text=auto ident\\n*.bat eol=crlf\\n' >.gitattributes; printf 'a\\r\\n' >dos.txt; echo a >unix.bat; echo '$Id: x $' >id`;

  test('change no byte, in git or in the work tree, and are defused aloud', async () => {
    const { box, tarball } = withRelease(converting);
    box.git('config', 'core.autocrlf', 'true');
    expect((await box.gbp('import-orig', tarball)).output).toMatch(/defusing/);
    box.sh(`for file in dos.txt unix.bat id; do
      cmp $file ../../downloads/foo-1.1/$file; git cat-file blob upstream:$file | cmp - $file; touch $file; done`);
    expect(box.git('status', '--porcelain')).toBe('');
  });

  test('that converted a file on an earlier checkout no longer do', async () => {
    const { box, tarball } = withRelease(converting);
    box.sh(
      `echo '*.bat eol=crlf' >.gitattributes; echo a >unix.bat; git add .; git commit -qm Old; rm unix.bat; git checkout -q unix.bat`,
    );
    expect(box.read('unix.bat')).toBe('a\r\n');
    await box.gbp('import-orig', tarball);
    expect(box.read('unix.bat')).toBe('a\n');
    expect(box.git('status', '--porcelain')).toBe('');
  });

  test('stay as they were if the import is undone', async () => {
    const { box, tarball } = withRelease(converting);
    await refusal(box, 'import-orig', '--postimport=false', tarball);
    expect(box.exists('.git/info/attributes')).toBe(false);
  });
});

test('a nested .git is dropped with a warning, and names that are not UTF-8 are kept', async () => {
  const { box, tarball } = withRelease(`git init -q src; echo 'gitdir: ..' >.git; echo x >$'caf\\xe9'`);
  expect((await box.gbp('import-orig', tarball)).stderr).toMatch(/Leaving out .*src\/\.git/);
  expect(filesOf(box, 'upstream')).toEqual(['"caf\\351"', ...sources]);
  box.sh(`test -f $'caf\\xe9'`);
});

test.each([
  ['foo-1.1/../../escape', [['foo-1.1/../../escape']]],
  ['foo-1.1/.git', [['foo-1.1/.git/hooks/post-checkout']]],
  ['foo-1.1/.GIT', [['foo-1.1/.GIT/config']]],
  ['foo-1.1/up/escape', [['foo-1.1/up', '2', '../..'], ['foo-1.1/up/escape']]],
  ['foo-1.1/twin', [['foo-1.1/twin', '1', '../../home/.gitconfig']]],
  ['foo-1.1/a/b', [['foo-1.1/a/b']]],
])('the entry %s is refused by name, with and without unpacking', async (name, entries) => {
  const { box, tarball } = withRelease();
  craftTar(box, tarball, [['foo-1.1/a'], ...entries]);
  for (const hook of ['', 'true']) {
    expect(await refusal(box, 'import-orig', `--postunpack=${hook}`, tarball)).toContain(
      `Refusing the entry '${name}'`,
    );
  }
});

test('an absolute entry lands inside the tree, and a filter gets past a refused one', async () => {
  const { box, tarball } = withRelease();
  craftTar(box, tarball, [[`${box.root}/escape`], ['foo-1.1/../up'], ['foo-1.1/pipe', '6']]);
  expect((await box.gbp('import-orig', '--filter=up', tarball)).stderr).toMatch(/absolute paths[^]*foo-1.1\/pipe/);
  await box.gbp('import-orig', '--filter=up', '--postunpack=true', '-u1.2', tarball);
  expect(filesOf(box, 'upstream')).toEqual([expect.stringMatching(/escape$/)]);
  expect(box.exists(`${box.root}/escape`)).toBe(false);
});

test("a zip file's Unicode path counts while its checksum fits, as for unzip", async () => {
  const { box } = withRelease();
  box.write(
    '../make.py',
    `import struct, zipfile, zlib
with zipfile.ZipFile('../foo-1.1.zip', 'w') as archive:
    for plain, name, summed in [('foo/cafe', 'foo/café', b'foo/cafe'), ('foo/renamed', 'foo/stale', b'foo/old')]:
        entry = zipfile.ZipInfo(plain)
        entry.extra = struct.pack('<HHBI', 0x7075, 5 + len(name.encode()), 1, zlib.crc32(summed)) + name.encode()
        archive.writestr(entry, 'x')`,
  );
  box.sh('python3 ../make.py');
  await box.gbp('import-orig', '../foo-1.1.zip');
  expect(box.sh('ls -d caf* renamed')).toBe('café\nrenamed');
});

test('zip members that are neither stored nor deflated go through unzip', async () => {
  const { box, tarball } = withRelease('seq 90000 >big; seq 50000 >doc/skipped; seq 7000 >src/last; ln -s big link');
  box.sh(`cd ../../downloads; zip -qry -Z bzip2 x.zip foo-1.1; zip -q x.zip foo-1.1/big; mv x.zip 'foo[1]*.zip'`);
  await box.gbp('import-orig', '--filter=skipped', tarball);
  await box.gbp('import-orig', '--filter=skipped', '-u1.2', '../../downloads/foo[1]*.zip');
  expect(box.git('diff', 'upstream/1.1', 'upstream/1.2')).toBe('');
});

test.each([
  ['truncate -s -40 $file', /is truncated/],
  ["echo '<!DOCTYPE html><title>Not found</title>' >$file", /HTML/],
  [': >$file', /is empty/],
  ['tar -czf $file --no-recursion foo-1.1', /is empty/],
  ['zip -qr x.zip foo-1.1; head -c 400 x.zip >$file', /Cannot read the zip/],
  ['zip -0qr x.zip foo-1.1; sed s/News/Junk/ x.zip >$file', /checksum/],
  ['rm $file', /no file/],
])('after "%s" the refusal names file and cause', async (damage, cause) => {
  const { box, tarball } = withRelease();
  box.sh(`cd ../../downloads; file=foo-1.1.tar.gz; ${damage}`);
  const output = await refusal(box, 'import-orig', tarball);
  expect(output).toMatch(cause);
  expect(output).toContain('foo-1.1.tar.gz');
  expect(box.sh('find .git -name "*tmp*" -o -name "*crash*"')).toBe('');
});

describe('repacking', () => {
  const restored = (box, name) => box.sh(`pristine-tar checkout ../../${name} 2>/dev/null; tar -tf ../../${name}`);

  test('--filter-pristine-tar stores the filtered tarball; without it the original is stored', async () => {
    const { box, tarball } = withRelease();
    await box.gbp('import-orig', '--pristine-tar', '--filter=doc', tarball);
    expect(restored(box, 'foo_1.1.orig.tar.gz')).toContain('doc/');
    await box.gbp('import-orig', '--pristine-tar', '--filter=doc', '--filter-pristine-tar', '-u1.2', tarball);
    expect(restored(box, 'foo_1.2.orig.tar.gz')).not.toContain('doc/');
    box.sh('cmp ../foo_1.2.orig.tar.gz ../../foo_1.2.orig.tar.gz');
    expect(filesOf(box, 'upstream')).toEqual(['foo', 'src/numbers.txt']);
  });

  test('a zip file can be filtered, and becomes a tarball for pristine-tar', async () => {
    const { box } = withRelease();
    box.sh('cd ../../downloads; zip -qr foo-1.1.zip foo-1.1');
    await box.gbp('import-orig', '--pristine-tar', '--filter=src', '../../downloads/foo-1.1.zip');
    expect(restored(box, 'foo_1.1.orig.tar.gz')).not.toContain('src/');
    expect(box.git('ls-tree', 'upstream', 'foo')).toMatch(/^100755/);
    expect(filesOf(box, 'upstream')).toEqual(['doc/news-1.1.txt', 'foo']);
  });

  test("postunpack works on a copy of a directory, and leaves the user's alone", async () => {
    const { box } = withRelease();
    await box.gbp('import-orig', '--postunpack=rm "$GBP_SOURCES_DIR/foo"', '../../downloads/foo-1.1');
    expect(filesOf(box, 'upstream')).not.toContain('foo');
    expect(box.exists('../../downloads/foo-1.1/foo')).toBe(true);
  });

  test('--files-excluded leaves what mk-origtargz leaves', async () => {
    const { box, tarball } = withRelease(
      `mkdir -p src/doc js; touch src/doc/keep js/a.min.js js/b.js js/c.min.js 'x[1]'`,
    );
    const format = 'Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/';
    box.write('debian/copyright', `${format}\nFiles-Excluded: doc\n *.min.js x[1] gone\nFiles-Included: js/c.min.js\n`);
    commitAll(box);
    const { stderr } = await box.gbp('import-orig', '--files-excluded', '--pristine-tar', '-u1.1+ds', tarball);
    expect(stderr).toMatch(/matches Files-Excluded: gone$/m);
    box.sh(`mk-origtargz -v 1.1 -C ../.. --compression gzip ${tarball}`);
    expect(restored(box, 'foo_1.1+ds.orig.tar.gz')).toBe(box.sh('tar -tf ../../foo_1.1.orig.tar.gz'));
    box.sh('cmp ../foo_1.1+ds.orig.tar.gz ../../foo_1.1+ds.orig.tar.gz');
    expect(filesOf(box, 'upstream')).toEqual(['foo', 'js/b.js', 'js/c.min.js', 'src/doc/keep', 'src/numbers.txt']);
  });

  test("--files-excluded keeps an original that has the orig's name, and sets its signature aside", async () => {
    const { box, tarball } = withRelease();
    box.write('debian/copyright', 'Format: x\nFiles-Excluded: doc\n');
    commitAll(box);
    box.sh(`cp ${tarball} ../foo_1.1.orig.tar.gz; echo signature >../foo_1.1.orig.tar.gz.asc`);
    await box.gbp('import-orig', '--files-excluded', '../foo_1.1.orig.tar.gz');
    box.sh(`cmp ${tarball} ../foo_1.1.orig.tar.gz.[0-9]*; test ! -e ../foo_1.1.orig.tar.gz.asc`);
    expect(box.sh('tar -tf ../foo_1.1.orig.tar.gz')).not.toContain('doc');
  });
});

test('each component may have a compression of its own, and pristine-tar restores it', async () => {
  const { box, tarball } = withRelease();
  expect(await refusal(box, 'import-orig', '--component=extra', tarball)).toContain('foo_1.1.orig-extra.tar');
  box.sh('cd ../../downloads; tar -C foo-1.1 -cJf foo_1.1.orig-extra.tar.xz doc');
  await box.gbp('import-orig', '--component=extra', '--pristine-tar', tarball);
  expect(filesOf(box, 'master')).toContain('extra/news-1.1.txt');
  box.sh(`cd ../..; for name in foo_1.1.orig.tar.gz foo_1.1.orig-extra.tar.xz; do (cd work/foo; pristine-tar checkout ../../$name); done
    cmp foo_1.1.orig.tar.gz ${tarball}; cmp foo_1.1.orig-extra.tar.xz downloads/foo_1.1.orig-extra.tar.xz`);
});

test('--filter-pristine-tar repacks only the components that lose a file, and keeps the original', async () => {
  const { box } = withRelease();
  box.sh(`cd ../../downloads/foo-1.1; tar -czf ../foo_1.1.orig-clean.tar.gz doc
    touch doc/junk; tar -czf ../foo_1.1.orig-dirty.tar.gz doc; cp ../*.tar.gz ../../work`);
  const flags = ['--component=clean', '--component=dirty', '--filter=junk', '--pristine-tar', '--filter-pristine-tar'];
  await box.gbp('import-orig', ...flags, '../foo-1.1.tar.gz');
  box.sh(`mkdir ../out; for name in clean dirty; do pristine-tar checkout ../out/foo_1.1.orig-$name.tar.gz; done
    cmp ../out/*clean* ../../downloads/*clean*; cmp ../*dirty.tar.gz.[0-9]* ../../downloads/*dirty*`);
  expect(box.sh('tar -tf ../out/*dirty*')).not.toContain('junk');
});

test.each([[[]], [['--no-merge']]])('--dry-run %j lists the changes and makes none', async (flags) => {
  const { box, tarball } = withRelease();
  const state = () => everything(box) + box.sh('find .git | sort');
  const before = state();
  const { output } = await box.gbp(
    'import-orig',
    '--dry-run',
    '--pristine-tar',
    '--postimport=touch ran',
    ...flags,
    tarball,
  );
  for (const line of [
    'add doc/news-1.1.txt',
    'change foo',
    'remove doc/news-1.0.txt',
    'create refs/tags/upstream/1.1',
  ]) {
    expect(output).toContain(`Would ${line}`);
  }
  expect(state()).toBe(before);
});
