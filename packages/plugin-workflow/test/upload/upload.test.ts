import { expect, test } from 'vitest';
import { createTarball, sandbox } from '../../../../test/support/sandbox.ts';
import { addPatch, codesOf, newEntry, readyToUpload, sends } from './support.ts';

test('an upload is signed, sent, tagged and pushed, and goes on after a failed push without sending again', async () => {
  const box = readyToUpload();
  box.sh(addPatch());
  box.write('../remote.git/hooks/pre-receive', '#!/bin/sh\nexit 1\n', 0o755);
  const failed = await box.gbpFails('upload', '--yes', 'queue');
  expect(failed.stderr).toContain('does not send it twice');
  box.sh('cd ../queue; gpg --verify *.changes; gpg --verify *.dsc; dpkg-source -x *.dsc ../unpacked');
  expect(box.read('../unpacked/src/numbers.txt')).toContain('five');

  box.sh('rm ../remote.git/hooks/pre-receive');
  const { stdout } = await box.gbp('upload', '--yes', '--json', 'queue');
  expect(JSON.parse(stdout)).toMatchObject({ version: '1.0-1', tag: 'debian/1.0-1', remote: 'origin', sent: false });
  expect(box.sh('git -C ../remote.git show-ref')).toBe(box.sh('git show-ref --heads --tags'));
  expect(sends(box)).toBe(1);
});

test('all that is wrong is reported at once, and nothing changes', async () => {
  const box = readyToUpload();
  box.sh(`cp ${createTarball(box, '1.0')} ../foo_1.0.orig.tar.gz; gbp pristine-tar commit ../foo_1.0.orig.tar.gz
    zcat ../foo_1.0.orig.tar.gz | gzip -1 >../other; mv ../other ../foo_1.0.orig.tar.gz
    git tag debian/1.0-2; ${addPatch()}; sed -i 's/^ 4$/ four/' debian/patches/five; echo more >>foo
    ${newEntry('1.0-2', 'UNRELEASED')}; touch loose
    git push -q ../remote.git $(git commit-tree -p origin/master -m Theirs HEAD^{tree}):refs/heads/master`);
  const before = box.snapshot();
  const outcome = await box.gbpFails('upload', '--yes', '--keyid=nobody@example.org', 'qeue');
  expect(codesOf(outcome)).toEqual([
    ...['unreleased', 'unclean-tree', 'tag-elsewhere', 'behind-remote', 'unknown-target', 'signing-key-missing'],
    ...['orig-differs', 'patch-does-not-apply', 'upstream-differs'],
  ]);
  expect(box.snapshot()).toBe(before);
});

test('a dry run finds that a given package differs from git', async () => {
  const box = readyToUpload({ version: '1.0' });
  box.sh(`echo edit >>foo; echo secret >extra; rm src/numbers.txt
    dpkg-source -b .; dpkg-genchanges -S >../foo.changes; git reset -q --hard; git clean -qf`);
  const { stderr } = await box.gbpFails('upload', '--dry-run', '--changes=../foo.changes', 'queue');
  expect(stderr).toMatch(/changed: foo\n.*only in the package: extra\n.*only in git: src\/numbers.txt/);
});

test.for([[], ['../foo.changes'], ['queue', 'other'], ['queue', '--tag2upload'], ['queue', '--force=unreleased']])(
  'the arguments %j are refused',
  async (args) => {
    expect((await sandbox().gbpFails('upload', '--yes', ...args)).exitCode).toBe(2);
  },
);

test("the tag for tag2upload is git-debpush's, with the upstream tag of gbp.conf", async () => {
  const box = readyToUpload({ version: '1:1.0~rc1-1' });
  box.write('debian/gbp.conf', '[buildpackage]\nupstream-tag = release-%(version)s\n');
  box.sh(`git tag -am Upstream release-1.0_rc1 upstream; git tag -d upstream/1.0_rc1; ${addPatch()}`);
  const tag = 'debian/1%1.0_rc1-1';
  const pushed = (remote: string) =>
    box.sh(`git -C ${remote} cat-file tag ${tag} | sed '/BEGIN PGP/q'; git -C ${remote} tag`);
  box.sh(
    `git init -q --bare ../debpush.git; git debpush --gbp --upstream=release-1.0_rc1 --remote=../debpush.git; git tag -d ${tag}`,
  );
  await box.gbp('upload', '--yes', '--tag2upload');
  expect(pushed('../remote.git')).toBe(pushed('../debpush.git'));
  box.sh(`git -C ../remote.git verify-tag ${tag}`);
});
