import { expect, test } from 'vitest';
import { commitAll, withRelease } from './support.ts';

const ownRules = {
  'info/attributes': "echo '*.bin filter=lfs -text' >.git/info/attributes",
  'core.attributesFile': "echo '*.bin filter=lfs -text' >~/attributes; git config core.attributesFile ~/attributes",
};

test.each(Object.entries(ownRules))("a git-lfs rule in %s covers upstream's files", async (_, rule) => {
  const { box, tarball } = withRelease(
    String.raw`seq 999 >src/$'\xe9 a.bin'; seq 99 >data.bin; ln -s foo link.bin; echo '* text=auto' >.gitattributes`,
  );
  box.sh(`git lfs install --skip-repo; ${rule}`);
  await box.gbp('import-orig', '--pristine-tar', '--dry-run', tarball);
  await box.gbp('import-orig', '--pristine-tar', tarball);
  box.sh('touch -d tomorrow data.bin src/*.bin; seq 999 | cmp - src/*.bin; test "$(readlink link.bin)" = foo');
  expect(box.git('status', '--porcelain')).toBe('');
  expect(box.git('show', 'upstream:data.bin')).toContain('git-lfs');
  await box.gbp('pristine-tar', 'verify', '../foo_1.1.orig.tar.gz');
  await box.gbp('pristine-tar', 'commit', '../foo_1.1.orig.tar.gz');
  box.sh(`pristine-tar checkout ../../foo_1.1.orig.tar.gz; cmp ../../foo_1.1.orig.tar.gz ${tarball}`);
});

const lfsRule = "echo '*.bin filter=lfs -text' >.gitattributes";

test("the packager's git-lfs files outside debian/ stay whole when upstream starts to use git-lfs", async () => {
  const { box, tarball } = withRelease(`seq 99 >data.bin; ${lfsRule}`);
  box.sh(`git lfs install --skip-repo; mkdir own; cd own; seq 999 >art.bin; ${lfsRule}`);
  commitAll(box);
  await box.gbp('import-orig', '--pristine-tar', '--merge-mode=merge', tarball);
  box.sh('touch -d tomorrow data.bin own/art.bin');
  const builder = '--git-builder=seq 999 | cmp - own/art.bin && seq 99 | cmp - data.bin #';
  await box.gbp('buildpackage', '--git-export-dir=../area', builder);
  box.sh(`pristine-tar checkout ../../foo_1.1.orig.tar.gz; cmp ../../foo_1.1.orig.tar.gz ${tarball}`);
});

test('releases that gbp has put into git-lfs stay whole after the next import', async () => {
  const { box, tarball } = withRelease(`seq 99 >data.bin; ${lfsRule}`);
  box.sh(`git lfs install --skip-repo; git checkout -q upstream; seq 50 >data.bin; ${lfsRule}`);
  commitAll(box);
  box.sh('git checkout -q master; git merge -q --no-edit upstream; git branch stable');
  await box.gbp('import-orig', tarball);
  box.sh('seq 99 | cmp - data.bin; touch -d tomorrow data.bin; git checkout -q stable; seq 50 | cmp - data.bin');
});
