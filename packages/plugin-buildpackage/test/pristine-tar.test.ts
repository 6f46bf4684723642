import { expect, test } from 'vitest';
import { area, build, buildFails, configure, createTarball, packageBox } from './support.ts';

const orig = '../foo_1.0.orig.tar.xz';

/** Debian's pristine-tar has stored the download, with a signature unless told otherwise. */
function storedBox(signed = true) {
  const box = packageBox();
  const download = createTarball(box, '1.0', 'tar.xz');
  box.sh(`cp ${download} ${orig}; echo signature >${orig}.asc
    pristine-tar commit ${signed ? `-s ${orig}.asc` : ''} ${orig} upstream/1.0; rm ${orig}*`);
  return { box, download };
}

test('the stored tarball and signature are used unless the option is off', async () => {
  const { box, download } = storedBox();
  configure(box, 'compression = bzip2');
  await build(box);
  box.sh(`cmp ${download} ${orig}`);
  expect(box.read(`${orig}.asc`)).toBe('signature\n');
  await build(box, area, '--git-no-pristine-tar', '--git-compression=auto');
  box.sh(`git archive --prefix=foo-1.0/ upstream/1.0 | xz | cmp - ../area/foo_1.0.orig.tar.xz`);
});

test("a remote's branch gives the tarball, and as in gbp no signature unless asked", async () => {
  const { box, download } = storedBox();
  box.sh('git clone -q . ../clone');
  box.cd('../clone');
  expect((await build(box)).stdout).toContain('--git-upstream-signatures=on');
  box.sh(`cmp ${download} ${orig}; test ! -e ${orig}.asc`);
});

test('a stored tarball that cannot be restored is not replaced in silence', async () => {
  const { box } = storedBox();
  box.sh(
    `git checkout -q pristine-tar; echo junk >${orig.slice(3)}.delta; git commit -qam Spoil; git checkout -q master`,
  );
  expect((await buildFails(box)).stderr).toContain('--git-no-pristine-tar');
  expect(box.exists(orig)).toBe(false);
});

test('an existing orig that is not the stored one is refused, or with the option unset warned of', async () => {
  const { box, download } = storedBox();
  await box.gbp('export-orig', '--no-pristine-tar');
  expect((await buildFails(box, '--git-pristine-tar')).stderr).toContain('orig-differs');
  expect((await build(box)).stderr).toContain('is not the tarball that the pristine-tar branch holds');
  await build(box, '--git-pristine-tar', '--git-force-create', '--git-upstream-signatures=off');
  box.sh(`cmp ${download} ${orig}; test ! -e ${orig}.asc`);
  expect((await build(box, '--git-pristine-tar', '--git-upstream-signatures=on')).stderr).toBe('');
  expect(box.exists(`${orig}.asc`)).toBe(true);
});

test('a signature or a compression that is not stored is refused', async () => {
  const { box } = storedBox(false);
  const refusal = async (option: string) => (await box.gbpFails('export-orig', '--pristine-tar', option)).stderr;
  expect(await refusal('--upstream-signatures=on')).toContain('no signature for foo_1.0.orig.tar.xz');
  expect(await refusal('--compression=gzip')).toContain('though it has foo_1.0.orig.tar.xz');
  await box.gbp('export-orig');
  expect((await box.gbp('export-orig', '--pristine-tar', '--upstream-signatures=on')).stderr).toContain(
    'no upstream signature',
  );
});

test.each([[[]], [['--git-component=doc']], [['--git-upstream-tree=SLOPPY']]])(
  "--git-pristine-tar-commit %j stores, once, what Debian's pristine-tar restores",
  async (options) => {
    const box = packageBox();
    await build(box, '--git-pristine-tar', '--git-pristine-tar-commit', ...options);
    const tip = box.git('rev-parse', 'pristine-tar');
    box.sh(
      'mkdir ../again; for f in ../foo_*; do pristine-tar checkout ../again/${f#../}; cmp $f ../again/${f#../}; done',
    );
    await build(box, '--git-pristine-tar', '--git-pristine-tar-commit', ...options);
    expect(box.git('rev-parse', 'pristine-tar')).toBe(tip);
  },
);
