import { describe, expect, test } from 'vitest';
import { area, build, buildFails, commitChange, createTarball, packageBox, type Sandbox } from './support.ts';

const orig = '../foo_1.0.orig.tar.gz';
const contents = (box: Sandbox, path = orig) => box.sh(`tar -tf ${path} | grep -v /$ | cut -d/ -f2- | xargs`);

function changeUpstream(box: Sandbox, script: string) {
  box.sh(`git checkout -q upstream; ${script}; git add -A; git commit -qm Change; git tag -f upstream/1.0
    git checkout -q master; git merge -q upstream -m Merge`);
}

describe('an existing orig', () => {
  test('is used whatever its compression, unless --force-create is given', async () => {
    const box = packageBox();
    const download = createTarball(box, '1.0', 'tar.xz');
    box.sh(`cp ${download} ../foo_1.0.orig.tar.xz`);
    await build(box);
    box.sh(`cmp ${download} ../foo_1.0.orig.tar.xz; test ! -e ${orig}`);
    await box.gbp('export-orig', '--force-create');
    box.sh('git archive --prefix=foo-1.0/ upstream/1.0 | cmp - <(xz -dc ../foo_1.0.orig.tar.xz)');
    await box.gbp('export-orig', '--compression=gz');
    expect((await buildFails(box)).stderr).toContain('foo_1.0.orig.tar.gz, foo_1.0.orig.tar.xz');
  });

  test.each([
    ['junk', `echo junk >${orig}`],
    ['a web page', `echo '<html>' >${orig}`],
    ['half written', `truncate -s -40 ${orig}`],
    ['compressed junk', `echo junk | gzip >${orig}`],
    ['misnamed', `git archive upstream | xz >${orig}`],
    ['a directory', `rm ${orig}; mkdir ${orig}`],
  ])('that is %s is refused by name and kept', async (_, spoil) => {
    const box = packageBox();
    await box.gbp('export-orig');
    const spoilt = box.sh(`${spoil}; ls -l --full-time ${orig}`);
    expect((await buildFails(box)).stderr).toMatch(/foo_1.0.orig.tar.gz.*\n.*--git-force-create/);
    expect(box.sh(`ls -l --full-time ${orig}`)).toBe(spoilt);
  });

  test.each([`touch ${orig}`, `ln -s gone ${orig}`, `ln -s foo_1.0.orig.tar.gz ${orig}`])(
    'is made again after: %s',
    async (spoil) => {
      const box = packageBox();
      box.sh(spoil);
      await build(box);
      expect(contents(box)).toContain('src/numbers.txt');
      expect(box.sh('ls -A ..')).toBe('foo\nfoo_1.0.orig.tar.gz');
    },
  );
});

test('the tarball directory is linked to, with its signature on request, and never written through', async () => {
  const box = packageBox({ version: '1.0~rc1-1' });
  const download = createTarball(box, '1.0~rc1', 'tar.bz2');
  const [kept, linked] = ['../kept-1.0~rc1/foo_1.0~rc1.orig.tar.bz2', '../area/foo_1.0~rc1.orig.tar.bz2'];
  box.sh(`install -D ${download} ${kept}; echo signature >${kept}.asc`);
  const options = [area, '--git-tarball-dir=../kept-%(version)s'];
  await build(box, ...options, '--git-no-create-orig');
  expect(box.sh('ls -A ../area')).toBe('');
  await build(box, ...options, '--git-upstream-signatures=on');
  expect([box.sh(`readlink ${linked}`), box.read(`${linked}.asc`)]).toEqual([box.path(kept), 'signature\n']);
  await build(box, ...options, '--git-force-create');
  box.sh(`cmp ${download} ${kept}; test ! -L ${linked}`);
});

test('export-orig writes into the tarball directory, and has nothing to do for a native package', async () => {
  const box = packageBox();
  expect((await box.gbp('export-orig', '--dry-run')).stdout).toContain(`Would create ${orig}`);
  await box.gbp('export-orig', '--tarball-dir=../new/place');
  expect(box.sh('cd ..; echo * new/place/*')).toBe('foo new new/place/foo_1.0.orig.tar.gz');
  expect((await packageBox({ version: '1.0' }).gbp('export-orig')).stdout).toContain('native');
});

test('an orig beside the repository that an export build passes over is mentioned', async () => {
  const box = packageBox();
  await box.gbp('export-orig');
  expect((await build(box, area)).stderr).toContain('--git-tarball-dir=..');
});

test('--upstream-tree takes BRANCH, SLOPPY or any tree', async () => {
  const box = packageBox();
  box.sh('git checkout -qb next upstream; git rm -rq doc src; git commit -qm Less; git checkout -q master');
  box.sh('git rm -rq doc; git commit -qm "Drop the news"');
  const from = async (...options: string[]) => {
    await box.gbp('export-orig', '--force-create', ...options);
    return contents(box);
  };
  expect(await from('--upstream-tree=branch', '--upstream-branch=next')).toBe('foo');
  expect(await from('--upstream-tree=SLOPPY')).toBe('foo src/numbers.txt');
  expect(await from('--upstream-tree=upstream:src')).toBe('numbers.txt');
  expect((await box.gbpFails('export-orig', '--force-create', '--upstream-tree=nope')).stderr).toContain("'nope'");
});

test('components and SLOPPY give the same bytes at any time, also after work on the packaging', async () => {
  const box = packageBox();
  changeUpstream(box, `touch doc/${'long-name'.repeat(20)}`);
  const options = ['export-orig', '--force-create', '--upstream-tree=SLOPPY', '--component=doc'];
  await box.gbp(...options);
  const sums = box.sh('sha256sum ../foo_*');
  expect(contents(box)).toBe('foo src/numbers.txt');
  expect(contents(box, '../foo_1.0.orig-doc.tar.gz')).toMatch(/^(long-name){20} news-1.0.txt$/);
  expect(box.sh("for f in ../foo_*; do tar -tvf $f; done | awk '{print $4, $5}' | sort -u")).toBe('2024-01-02 03:04');
  box.env.GIT_COMMITTER_DATE = '2025-01-01T00:00:00Z';
  commitChange(box, 'Later');
  await box.gbp(...options);
  expect(box.sh('sha256sum ../foo_*')).toBe(sums);
});

test("the user's settings for git and the compressor leave the bytes alone", async () => {
  const box = packageBox();
  box.write(`${box.home}/.config/git/attributes`, 'foo export-ignore\n');
  box.sh('git config --global tar.umask 077; git config --global core.autocrlf true');
  await box.run('gbp', ['export-orig'], { env: { GZIP: '-1', TZ: 'Asia/Tokyo' } });
  box.sh(`HOME=/nowhere git archive --prefix=foo-1.0/ upstream/1.0 | gzip -n | cmp - ${orig}`);
});

test.each([
  ['--component=data', 'component-missing'],
  ['--component=../x', 'bad-component'],
  ['--compression-level=10', 'bad-compression-level'],
  ['--upstream-tree=BRANCH --upstream-branch=nope', 'branch-missing'],
  ['--pristine-tar', 'orig-not-stored'],
])('%s is refused before anything is written', async (options, code) => {
  const box = packageBox();
  expect((await box.gbpFails('export-orig', ...options.split(' '))).stderr).toContain(code);
  expect(box.sh('ls -A ..')).toBe('foo');
});

test.each([
  ['1.0', 'v1.0', 'v%(version)s'],
  ['1.0', 'FOO_1_0', 'FOO_%(version%.%_)s'],
  ['1.0~rc1', 'v1.0-rc1', 'v%(version%~%-)s'],
])('for %s, a missing upstream tag points to %s, and the remedy works', async (version, tag, format) => {
  const box = packageBox({ version: `${version}-1` });
  box.sh(`git tag -d $(git tag -l 'upstream/*'); for tag in ${tag} v11.0 v1.0.1 v10; do git tag $tag upstream; done`);
  const { stderr } = await buildFails(box);
  expect(stderr).toContain(`Tags that look like it: ${tag}.\n  Pass --git-upstream-tag='${format}'`);
  await build(box, `--git-upstream-tag=${format}`);
});

test('attributes that make the orig differ from the tree are named, with the cure', async () => {
  const box = packageBox();
  changeUpstream(box, `printf 'doc/ export-ignore\\n* export-subst\\n' >.gitattributes; echo '$Format:%H$' >stamp`);
  const { stderr } = await box.gbp('export-orig');
  expect(stderr).toMatch(/'export-ignore' .* leaves out doc\/\..*setup-gitattributes/);
  expect(stderr).toMatch(/'export-subst' .* changes stamp\./);
  box.write('.git/info/attributes', '* -export-ignore -export-subst\n');
  expect((await box.gbp('export-orig', '--force-create')).stderr).toBe('');
  expect(contents(box)).toContain('doc/news-1.0.txt');
});

test('submodules are warned of, or set up and included in the orig and the export', async () => {
  const box = packageBox();
  box.sh(`git config --global protocol.file.allow always
    git init -q ../lib; touch ../lib/lib.c; git -C ../lib add .; git -C ../lib commit -qm Start`);
  changeUpstream(box, `git submodule add -q "$PWD/../lib" 'src/my lib'`);
  box.git('submodule', 'deinit', '-f', '--all');
  expect((await box.gbp('export-orig')).stderr).toMatch(/lacks the submodules src\/my lib.*--submodules/);
  await build(box, area, '--git-submodules', '--git-component=src', '--git-builder=test -f "src/my lib/lib.c"');
  expect(contents(box, '../area/foo_1.0.orig-src.tar.gz')).toBe('numbers.txt my lib/lib.c');
});
