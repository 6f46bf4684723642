import { expect, test } from 'vitest';
import { createTarball, sandbox } from '../../../test/support/sandbox.ts';
import { createSourcePackage } from '../../../test/support/source-packages.ts';
import { refusal, withRelease } from './support.ts';

test('a pristine-tar branch that an import passes by gets a warning, until the option is set either way', async () => {
  const { box, tarball } = withRelease();
  const warnings = async (...flags) => (await box.gbp('import-orig', '--dry-run', ...flags, tarball)).stderr;
  box.git('update-ref', 'refs/remotes/origin/pristine-tar', 'upstream');
  expect(await warnings()).toContain('pristine-tar = True');
  expect(await warnings('--no-pristine-tar')).toBe('');
});

test("Debian's own tarball gets a warning", async () => {
  const { box } = withRelease();
  box.sh('tar -czf ../foo_1.1-1.debian.tar.gz debian');
  const { stderr } = await box.gbp('import-orig', '--dry-run', '-u1.1', '../foo_1.1-1.debian.tar.gz');
  expect(stderr).toContain('gbp import-dsc');
});

test('upstream/latest is noticed, with or without a tag', async () => {
  const { box, tarball } = withRelease();
  box.sh('git branch -m upstream upstream/latest; git tag -d upstream/1.0');
  const said = await refusal(box, 'import-orig', tarball);
  expect(said).toContain('upstream/latest');
  expect(said).not.toContain('git branch upstream ');
});

test('import-dsc warns of a gbp.conf that names other branches, with a remedy that works, and of another package', async () => {
  const box = sandbox();
  const packaging =
    "printf '[DEFAULT]\\ndebian-branch = debian/latest\\nupstream-branch = upstream/latest\\n' >debian/gbp.conf";
  const [first, next] = ['1.0-1', '1.1-1'].map((version) => createSourcePackage(box, version, { packaging }));
  const { stderr } = await box.gbp('import-dsc', first);
  box.cd('foo');
  box.sh(stderr.match(/git branch -m .*/g).join('\n'));
  box.sh('sed -i 1s/foo/bar/ debian/changelog; git commit -qam Rename');
  expect((await box.gbp('import-dsc', next)).stderr).toBe(
    "gbp:warning: This is the source package 'foo', but the branch 'debian/latest' holds 'bar'\n",
  );
});

test('a huge file is refused by its size, before it is read', async () => {
  const { box } = withRelease();
  const tarball = createTarball(box, '1.2');
  box.sh(`truncate -s 3G ${tarball}.asc ../../huge.dsc`);
  for (const args of [
    ['import-orig', tarball],
    ['import-dsc', '../../huge.dsc'],
    ['get-orig-source', '../../huge.dsc'],
  ]) {
    expect((await box.gbpFails(...args)).stderr).toContain('GBPTS_MAX_FILE_BYTES');
  }
});
