import { expect, test } from 'vitest';
import { createPackage, createTarball, sandbox } from '../../../test/support/sandbox.ts';

const orig = '../foo_1.0.orig.tar.gz';

function withOrig() {
  const box = sandbox();
  createPackage(box);
  box.sh(`cp ${createTarball(box, '1.0')} ${orig}`);
  const repack = (edit: string) => box.sh(`(cd ../../downloads/foo-1.0; ${edit}; tar -cz -C .. foo-1.0) >${orig}`);
  return { box, repack };
}

test('stores, lists, verifies and restores a tarball with its signature', async () => {
  const { box } = withOrig();
  box.write(`${orig}.asc`, 'signed\n');
  expect((await box.gbp('pristine-tar', 'list')).stdout).toBe('');
  await box.gbp('pristine-tar', 'commit', orig);
  expect((await box.gbp('pristine-tar', 'commit', orig)).output).toMatch(/already/);
  expect((await box.gbp('pristine-tar', 'list')).stdout).toBe('foo_1.0.orig.tar.gz\n');
  await box.gbp('pristine-tar', 'verify', orig);
  await box.gbp('pristine-tar', 'checkout', '../new dir/foo_1.0.orig.tar.gz');
  await box.gbp('pristine-tar', 'checkout', '--upstream-signatures=off', '../bare/foo_1.0.orig.tar.gz');
  box.sh(`cmp ${orig} ../new*/*.gz; cmp ${orig}.asc ../new*/*.asc; pristine-tar verify ${orig}`);
  expect(box.sh('ls -A ../bare; git log --format=%s pristine-tar')).toBe(
    'foo_1.0.orig.tar.gz\npristine-tar data for foo_1.0.orig.tar.gz',
  );
});

test('neither verifies nor overwrites another file of the same name', async () => {
  const { box } = withOrig();
  await box.gbp('pristine-tar', 'commit', orig);
  box.write(orig, 'mine');
  for (const action of ['verify', 'checkout']) {
    expect((await box.gbpFails('pristine-tar', action, orig)).output).toMatch(/does not match/);
  }
  expect(box.read(orig)).toBe('mine');
  expect((await box.gbpFails('pristine-tar', 'checkout', 'x.tar')).output).toMatch(/it has foo_1.0.orig.tar.gz/);
});

test("refuses content that is not that version's, naming what differs", async () => {
  const { box } = withOrig();
  box.sh(`cp ${createTarball(box, '1.1')} ${orig}`);
  const before = box.snapshot();
  expect((await box.gbpFails('pristine-tar', 'commit', orig)).output).toContain(
    'changed: foo; only in the tarball: doc/news-1.1.txt; only in the tag: doc/news-1.0.txt',
  );
  expect(box.snapshot()).toBe(before);
  await box.gbp('pristine-tar', 'commit', '--allow-differences', orig);
  box.sh(`pristine-tar checkout ../../foo_1.0.orig.tar.gz; cmp ../../foo_1.0.orig.tar.gz ${orig}`);
});

test("stores a tarball with more files than its tag, as 'make dist' makes them, with a warning", async () => {
  const { box, repack } = withOrig();
  repack('echo generated >configure');
  expect((await box.gbp('pristine-tar', 'commit', orig)).stderr).toContain('only in the tarball: configure');
  repack('rm -r *; echo other >other');
  expect((await box.gbpFails('pristine-tar', 'commit', orig)).stderr).toContain('[tarball-differs-from-tag]');
});

test('restores from an .id that names a ref, in a clone that has no files yet', async () => {
  const { box, repack } = withOrig();
  box.sh(`git checkout -q upstream; echo '*.bat eol=crlf' >.gitattributes; echo a >run.bat; git add .; git commit -qm More
    git tag -f upstream/1.0; git checkout -q master; git config uploadpack.allowFilter true`);
  repack(`echo '*.bat eol=crlf' >.gitattributes; echo a >run.bat`);
  await box.gbp('pristine-tar', 'commit', orig);
  box.sh(`git checkout -q pristine-tar; echo upstream/1.0 >foo_1.0.orig.tar.gz.id; git commit -qam Name; git checkout -q master
    for name in reads stores; do git clone -q -n --filter=blob:none "file://$PWD" ../$name; done`);
  box.cd('../reads');
  await box.gbp('pristine-tar', 'checkout', 'foo_1.0.orig.tar.gz');
  box.sh(`cmp foo_1.0.orig.tar.gz ${orig}`);
  box.cd('../stores');
  await box.gbp('pristine-tar', 'commit', '--allow-differences', orig);
  await box.gbp('pristine-tar', 'verify', orig);
});

test("accepts what an import's filters and line ends explain", async () => {
  const { box, repack } = withOrig();
  box.write('.git/gbp.conf', "[import-orig]\nfilter = ['*.o']\n");
  repack(`echo x >src/built.o; sed -i 's/$/\\r/' src/numbers.txt; chmod -x foo`);
  await box.gbp('pristine-tar', 'commit', orig);
  box.sh(`pristine-tar verify ${orig}`);
});

test('stores components of any compression, under another tag format', async () => {
  const { box, repack } = withOrig();
  box.sh('git tag v1.0 upstream/1.0; git tag -d upstream/1.0; tar -cJf ../foo_1.0.orig-doc.tar.xz doc');
  repack('rm -r doc');
  expect((await box.gbpFails('pristine-tar', 'commit', orig)).output).toMatch(/no tag 'upstream\/1.0'/);
  await box.gbp('pristine-tar', '--component=doc', '--upstream-tag=v%(version)s', 'commit', orig);
  box.sh('git clone -q --no-local . ../clone; mkdir ../out');
  box.cd('../clone');
  await box.gbp('pristine-tar', 'checkout', '../out/foo_1.0.orig.tar.gz', '../out/foo_1.0.orig-doc.tar.xz');
  box.sh('cd ../out; for name in *; do cmp $name ../$name; done');
});

test('a dry run, a demanded signature and wrong arguments change nothing', async () => {
  const { box } = withOrig();
  const before = box.snapshot();
  expect((await box.gbp('pristine-tar', 'commit', '--dry-run', orig)).output).toMatch(/Would.*pristine-tar/);
  expect((await box.gbpFails('pristine-tar', 'commit', '--upstream-signatures=on', orig)).output).toMatch(
    /no signature/,
  );
  expect((await box.gbpFails('pristine-tar', 'comit', orig)).output).toMatch(/did you mean 'commit'/);
  expect((await box.gbpFails('pristine-tar', 'commit', 'absent.tar.gz')).output).toMatch(/no such file/);
  expect(box.snapshot()).toBe(before);
});
