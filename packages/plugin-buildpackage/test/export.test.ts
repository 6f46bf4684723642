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

test('a kept export is replaced, unless something in it was edited, added or removed', async () => {
  const box = packageBox();
  const setAside = () => box.sh('ls ../area | grep -c obsolete || true');
  const rebuild = () => build(box, ...keep, '--git-builder=touch src/built');
  await rebuild();
  await rebuild();
  expect(setAside()).toBe('0');
  const edits = ['echo fix >>src/numbers.txt; touch -d 2001-01-01 src/numbers.txt', 'rm foo', 'mkdir doc/mine'];
  for (const [index, edit] of edits.entries()) {
    box.sh(`cd ../area/foo-1.0; ${edit}`);
    expect((await rebuild()).stderr).toContain('may hold edits of yours');
    expect(setAside()).toBe(String(index + 1));
  }
  box.sh('grep -x fix ../area/*obsolete*/src/numbers.txt');
});

test.for([
  ['git worktree add -q ../area/foo-1.0/inner upstream', '../area', 'holds a worktree'],
  ['git init -q ../area/foo-1.0', '../area', 'is another git checkout'],
  ['mkdir foo-1.0; touch foo-1.0/a; git add .; git commit -qm More', '.', 'holds files that git tracks'],
])('after "%s", nothing is moved for the export', async ([prepare, directory, reason]) => {
  const box = packageBox();
  box.sh(prepare);
  expect((await buildFails(box, `--git-export-dir=${directory}`)).stderr).toContain(reason);
  expect(box.sh("find .. -name '*obsolete*'")).toBe('');
});

test('under GBP_SAFE, a tracked gbp.conf chooses no directory to write in', async () => {
  const box = packageBox();
  box.write(`${box.home}/foo-1.0/notes`, 'mine');
  configure(box, 'export-dir = ~\ntarball-dir = ~');
  box.env.GBP_SAFE = '1';
  await box.gbp('export-orig');
  expect((await build(box)).stderr).toContain("ignoring 'export-dir'");
  expect(box.sh('ls ~')).toBe('foo-1.0');
});

test("a fresh clone makes the orig from the remote's branch, and --output-dir leaves no trace in it", async () => {
  const box = packageBox();
  box.sh('git clone -q --no-tags . ../clone');
  box.cd('../clone');
  await box.gbp('export-orig', '--upstream-tree=BRANCH', '--output-dir=../aside');
  expect(box.sh('tar -tf ../aside/foo_1.0.orig.tar.gz foo-1.0/foo; find .git -type f -path "*gbp*"; ls ..')).toBe(
    'foo-1.0/foo\naside\nclone\nfoo',
  );
});

test('a read-only repository is exported and built', async () => {
  const box = packageBox();
  box.sh('chmod -R a-w .');
  // Without its capabilities, root is bound by file modes too.
  const bound = process.geteuid?.() === 0 ? 'setpriv --bounding-set=-all --inh-caps=-all' : '';
  box.sh(`${bound} gbp export-orig --tarball-dir=../kept
    for run in 1 2; do ${bound} gbp buildpackage ${area} --git-builder='test -f foo'; done`);
  expect(box.sh('find .git -path "*gbp*"; ls -A ../area ../kept | xargs')).toBe(
    '../area: foo_1.0.orig.tar.gz ../kept: foo_1.0.orig.tar.gz',
  );
});
