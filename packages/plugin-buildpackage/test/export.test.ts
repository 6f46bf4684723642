import { expect, test } from 'vitest';
import { area, build, buildFails, configure, createTarball, packageBox, sandbox, writePackaging } from './support.ts';

const keep = [area, '--git-no-purge'];

test('the export is purged after a good build, and replaced after a failed one', async () => {
  const box = packageBox();
  const { stderr } = await buildFails(box, area, '--git-builder=mkdir -p half/built; chmod 555 half; false');
  expect(stderr).toContain(`The export stays in ${box.path('../area/foo-1.0')}`);
  expect(box.exists('../area/foo-1.0/half')).toBe(true);
  await build(box, area, '--git-builder=test ! -e half');
  expect(box.sh('ls -A ../area')).toBe('foo_1.0.orig.tar.gz');
});

test("a directory of the export's name that we did not make is moved aside, and the repository never is", async () => {
  const box = packageBox();
  await build(box, ...keep);
  box.sh('mv ../area/foo-1.0 ../elsewhere');
  box.write('../area/foo-1.0/notes', 'my work');
  expect((await build(box, area)).stderr).toContain('moving it to foo-1.0.obsolete.');
  expect(box.sh('cat ../area/foo-1.0.obsolete.*/notes')).toBe('my work');
  box.sh('mv ../foo ../foo-1.0');
  box.cd('../foo-1.0');
  expect((await buildFails(box, '--git-export-dir=..')).stderr).toContain('export-over-repository');
});

test('an export without the uncommitted changes warns, and WC has them all', async () => {
  const box = packageBox();
  box.sh('echo staged >>foo; git add foo');
  const buildNew = (...args: string[]) => build(box, ...keep, '--git-ignore-new', ...args);
  expect((await buildNew()).stderr).toMatch(/without your changes to foo.*--git-export=WC/);
  await buildNew('--git-export=INDEX', '--git-dry-run');
  box.git('fsck');
  expect((await buildNew('--git-export=INDEX')).stderr).toBe('');
  box.sh('echo edited >>foo; echo ignored >.git/info/exclude; touch ignored "$(printf "caf\\351")"');
  expect((await buildNew('--git-export=INDEX')).stderr).toContain('--git-export=WC');
  expect(box.sh('tail -1 ../area/foo-1.0/foo')).toBe('staged');

  box.sh('git checkout -qb topic; git config core.fileMode false');
  const before = box.snapshot();
  expect((await build(box, ...keep, '--git-export=WC')).stderr).toBe('');
  box.sh('diff -r -x .git . ../area/foo-1.0; test -x ../area/foo-1.0/debian/rules');
  expect(box.snapshot()).toBe(before);
});

test('WC leaves out an export directory inside the work tree', async () => {
  const box = packageBox();
  box.write('out/old.deb', '');
  await build(box, '--git-export-dir=out', '--git-export=WC', '--git-builder=test ! -e out');
});

test("another tree's version names the export and the orig", async () => {
  const box = packageBox();
  writePackaging(box, { version: '2.0-1' });
  box.sh('git commit -qam Next');
  await build(box, ...keep, '--git-export=debian/1.0-1^{tree}');
  expect(box.sh('ls ../area')).toBe('foo-1.0\nfoo_1.0.orig.tar.gz');
  expect((await buildFails(box, area, '--git-export=--output=x')).stderr).toContain('bad-export');
  expect((await buildFails(box, area, '--git-export=upstream')).stderr).toContain("no debian/changelog in 'upstream'");
});

test('paths with spaces, quotes and accents work, from a subdirectory too', async () => {
  const box = packageBox({ version: '1:1.0' });
  configure(box, "export-dir = ../l'été 2024/a:b\npurge = False");
  box.cd('debian');
  await build(box, '--git-builder=touch built');
  expect(box.exists("../../l'été 2024/a:b/foo-1.0/built")).toBe(true);
});

test("the overlay unpacks the orig and its components, less upstream's debian/", async () => {
  const box = sandbox();
  createTarball(box, '1.0');
  box.sh(`cd ../downloads; mkdir foo-1.0/debian; touch foo-1.0/debian/upstreams guide index
    tar -caf foo_1.0.orig.tar.xz foo-1.0; tar -caf foo_1.0.orig-doc.tar.gz guide index`);
  box.sh('git init -q foo');
  box.cd('foo');
  writePackaging(box);
  configure(box, 'overlay = True\ntarball-dir = ../../downloads\ncomponent = doc');
  for (const options of [['--git-no-create-orig'], [], ['--git-postexport=test -f foo']]) {
    await build(box, ...keep, ...options);
    expect(box.sh('cd ../area/foo-1.0; echo foo* doc/* debian/[cu]*')).toBe(
      'foo doc/guide doc/index debian/changelog debian/control',
    );
  }
  const lacking = await buildFails(box, area, '--git-no-create-orig', '--git-component=data');
  expect(lacking.stderr).toContain('needs foo_1.0.orig-data.tar.*');
  writePackaging(box, { version: '1.0' });
  expect((await buildFails(box, area, '--git-export=WC')).stderr).toContain('overlay-on-native');
});

test('the export that starts before the checks leaves nothing when they fail, and does not upset them', async () => {
  const box = packageBox();
  box.write('untracked', '');
  expect((await buildFails(box, area)).stderr).toContain('unclean-tree');
  expect(box.sh('ls -A ..')).toBe('foo');
  box.sh('rm untracked; git pack-refs --all');
  await build(box, '--git-export-dir=inside', '--git-builder=test -f foo');
  expect(box.sh('ls -A inside')).toBe('foo_1.0.orig.tar.gz');
});

test('what a cleaner commits is exported', async () => {
  const box = packageBox();
  await build(box, ...keep, '--git-cleaner=echo late >debian/late; git add debian; git commit -qm Late');
  expect(box.read('../area/foo-1.0/debian/late')).toBe('late\n');
  expect(box.sh('ls -A ../area')).toBe('foo-1.0\nfoo_1.0.orig.tar.gz');
});
