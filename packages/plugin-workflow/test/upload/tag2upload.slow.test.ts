import { expect, test } from 'vitest';
import { createTarball, type Sandbox } from '../../../../test/support/sandbox.ts';
import { addPatch, codesOf, newEntry, readyToUpload } from './support.ts';

const upload = ['upload', '--yes', '--tag2upload'];
const commit = 'git add -A; git commit -qm Change';
const textOf = (box: Sandbox, remote: string) =>
  box.sh(`cd ${remote}; git tag; git cat-file tag $(git tag -l 'debian/*' | tail -n 1) | sed '/BEGIN PGP/q'`);

test.for([
  { layout: 'a native package', version: '1.0', script: '', flags: '' },
  { layout: 'applied patches', script: addPatch(true), flags: '--quilt=nofix' },
  { layout: 'git-dpm', script: `touch debian/.git-dpm; ${addPatch(true)}`, flags: '--dpm' },
  { layout: 'debian/ alone', script: `${addPatch()}; git rm -qr foo src doc; ${commit}`, flags: '--baredebian' },
  {
    layout: 'one Debian patch',
    script: `echo single-debian-patch >debian/source/options; echo x >>foo; ${commit}`,
    flags: '--quilt=smash',
  },
  {
    layout: 'an unapplied series under single-debian-patch',
    script: `echo single-debian-patch >debian/source/options; ${addPatch()}`,
    flags: '--gbp',
  },
  {
    layout: 'format 1.0',
    script: `echo 1.0 >debian/source/format; echo -sk >debian/source/options; ${commit}`,
    flags: '',
  },
  { layout: "upstream's own tag", script: 'git tag v1.0 upstream; git tag -d upstream/1.0', flags: '--gbp' },
  {
    layout: 'the mode of the last upload',
    script: `git debpush --quilt=linear; echo more >>foo; ${newEntry('1.0-2')}`,
    flags: '',
  },
])("the tag for $layout is git-debpush's", async ({ version = '1.0-1', script, flags }) => {
  const box = readyToUpload({ version });
  box.sh(`${script}
    cp -r ../remote.git ../debpush.git; git debpush ${flags} --remote=../debpush.git; git tag -d $(git describe)`);
  await box.gbp(...upload);
  expect(textOf(box, '../remote.git')).toBe(textOf(box, '../debpush.git'));
});

test('a failed push is finished with the same tag', async () => {
  const box = readyToUpload();
  box.write('../remote.git/hooks/pre-receive', '#!/bin/sh\nexit 1\n', 0o755);
  await box.gbpFails(...upload);
  const tag = box.git('rev-parse', 'debian/1.0-1');
  box.sh('rm ../remote.git/hooks/pre-receive');
  await box.gbp(...upload);
  expect(box.git('-C', '../remote.git', 'rev-parse', 'debian/1.0-1')).toBe(tag);
  expect((await box.gbp(...upload)).stdout).toContain('nothing to do');
});

test('there is a warning just where the service would make another orig than the stored one', async () => {
  const box = readyToUpload();
  const warns = async () => (await box.gbp(...upload, '--dry-run')).stderr.includes('its own orig');
  box.sh('git deborig; gbp pristine-tar commit ../foo_1.0.orig.tar.xz');
  expect(await warns()).toBe(false);
  box.sh(`git branch -D pristine-tar; cp ${createTarball(box, '1.0')} ../foo_1.0.orig.tar.gz
    gbp pristine-tar commit ../foo_1.0.orig.tar.gz`);
  expect(await warns()).toBe(true);
  box.sh(newEntry('1.0-2'));
  expect(await warns()).toBe(false);
});

test("the service's orig has the files that upstream marks as export-ignore", async () => {
  const box = readyToUpload();
  box.sh(`git checkout -q upstream; echo 'src export-ignore' >.gitattributes; ${commit}; git tag -f upstream/1.0
    git checkout -q master; git merge -q --no-edit upstream; ${addPatch()}`);
  expect((await box.gbp(...upload, '--dry-run')).stderr).toBe('');
});

test('what dgit refuses gets a warning, and a .gitignore none', async () => {
  const box = readyToUpload();
  box.sh(`echo .pc >.gitignore; ${addPatch()}`);
  expect((await box.gbp(...upload, '--dry-run')).stderr).toBe('');
  box.sh(`echo single-debian-patch >debian/source/local-options; ${commit}`);
  const { stderr } = await box.gbp(...upload, '--dry-run');
  expect(stderr).toContain('may refuse a commit that has debian/source/local-options');
  expect(stderr).toContain('may refuse single-debian-patch in the quilt mode gbp');
});

test.for([
  ['tag-exists', 'gbp tag'],
  ['upstream-tag-missing', 'git tag -d upstream/1.0'],
  [
    'upstream-not-ancestor',
    'git tag -f upstream/1.0 $(git commit-tree -m Other upstream^{tree}); git branch -D upstream',
  ],
  ['upstream-differs', `echo more >>foo; ${commit}`],
  ['upstream-differs', `${addPatch()}; echo single-debian-patch >debian/source/options; echo more >>foo; ${commit}`],
  ['upstream-differs', `echo '[gerrit]' >.gitreview; ${commit}`],
  ['source-name-differs', `sed -i 's/^Source: foo/Source: bar/' debian/control; ${commit}`],
  ['wrong-quilt-mode', `printf '[upload]\\nquilt = dpm\\n' >debian/gbp.conf; ${addPatch()}`],
  ['format-not-for-tag2upload', `echo 1.0 >debian/source/format; ${commit}`],
  ['not-openpgp', 'git config gpg.format ssh'],
  ['no-remote', 'git remote remove origin'],
])('%s stops the tag', async ([code, script]) => {
  const box = readyToUpload();
  box.sh(script);
  const before = box.snapshot();
  expect(codesOf(await box.gbpFails(...upload))).toEqual([code]);
  expect([box.snapshot(), box.sh('git -C ../remote.git tag')]).toEqual([before, '']);
});
