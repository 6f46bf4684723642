import { expect, test } from 'vitest';
import { runAsUser } from '../../../../test/support/install.ts';
import { commitChange, createPackage, sandbox, writePackaging } from '../../../../test/support/sandbox.ts';
import { enterJob, everything, pretend, snapshot } from './support.ts';

function changedPackage() {
  const box = sandbox();
  createPackage(box);
  commitChange(box, 'Change');
  return box;
}

test("a job's checkout gives the bytes of a full clone, and neither is touched", async () => {
  const box = changedPackage();
  // The maintainer's own settings would fail in a job.
  box.write('debian/gbp.conf', '[DEFAULT]\npristine-tar = True\npbuilder = True\ndist = DEP14\ncleaner = false\n');
  box.sh(`sed -i 's|^\tdpkg-gencontrol|\tpwd >debian/tmp/path\\n&|' debian/rules; git add .; git commit -qm More`);
  const build = async () => {
    const before = everything(box);
    const { version, files } = await snapshot(box);
    expect(everything(box)).toBe(before);
    return { version, deb: files.find(({ name }) => name.endsWith('.deb')), count: files.length };
  };
  const full = await build();
  expect(full).toMatchObject({ version: expect.stringMatching(/^1\.0-1after20240102\.030405\.g\w{7}$/), count: 3 });
  enterJob(box);
  box.env.TZ = 'Asia/Tokyo';
  box.sh(`mv ${box.bin}/gbp ${box.bin}/real`);
  box.write(`${box.bin}/gbp`, '#!/bin/sh\numask 000; exec real "$@"\n', 0o755);
  expect(await build()).toEqual(full);
});

test("a tagged commit has the release's version, also where only the job knows the tag", async () => {
  const box = sandbox();
  createPackage(box);
  const released = await snapshot(box, pretend);
  expect(released.read('changelog')).toBe(box.read('debian/changelog'));
  enterJob(box);
  Object.assign(box.env, { CI_COMMIT_SHA: box.git('rev-parse', 'HEAD'), CI_COMMIT_TAG: 'debian/1.0-1' });
  expect(await snapshot(box, pretend, '--dist=bookworm')).toMatchObject({
    version: '1.0-1~deb12',
    distribution: 'bookworm',
  });
});

test('uncommitted work is built only on request, and leaves no objects', async () => {
  const box = changedPackage();
  box.sh('echo new >new; echo more >>foo; mkdir results; echo old >results/old.deb');
  const committed = await snapshot(box, pretend);
  expect(committed.stderr).toContain('without your changes to foo');
  expect(committed.read('files')).not.toContain('./new');
  const objects = box.sh('find .git | sort');
  await box.gbp('snapshot', pretend, '--export=WC', '--output-dir=results');
  expect(box.read('results/files')).toMatch(/\.\/new\n\.\/src/);
  expect(box.read('results/changelog')).toContain(`foo (${committed.version}+wc`);
  expect(box.sh('find .git | sort')).toBe(objects);
});

test('a package in a subdirectory is built alone, with its own gbp.conf', async () => {
  const box = sandbox();
  box.write('repo/tools/foo/README', 'foo\n');
  box.cd('repo/tools/foo');
  writePackaging(box, { version: '2.0' });
  box.write(
    'debian/gbp.conf',
    '[DEFAULT]\ndebian-tag = foo/%(version)s\nprebuild = touch generated\n[snapshot]\ndist = trixie\n',
  );
  box.cd('../..');
  box.sh('echo other >other; git init -q; git add .; git commit -qm Start; git tag foo/2.0');
  expect((await box.gbpFails('snapshot')).stderr).toContain('--package-dir: tools/foo');
  const { version, read } = await snapshot(box, pretend, '--package-dir=tools/foo');
  expect(version).toBe('2.0~deb13');
  expect(read('files')).toMatch(/^\.\/README\n(\.\/debian\/.*\n)+\.\/generated\n$/);
  box.cd('tools/foo/debian');
  expect((await snapshot(box, pretend, '--export=WC', '--no-hooks')).read('files')).toMatch(
    /^\.\/README\n(\.\/debian\/.*\n)+$/,
  );
});

test("a source package has upstream's orig where that fits, and else one of its own", async () => {
  const box = changedPackage();
  const source = () => snapshot(box, '--builder=dpkg-source -b .');
  expect((await source()).names).toContain('foo_1.0.orig.tar.gz');
  box.sh('echo more >>foo; git commit -qam Upstream');
  const own = await source();
  expect(own.stderr).toContain('These differ from the orig tarball: foo');
  expect(own.version).toMatch(/^1\.0after.*-1$/);
  enterJob(box);
  expect((await source()).files).toEqual(own.files);
});

test('missing build dependencies are named before anything is built', async () => {
  const box = changedPackage();
  box.sh(
    `sed -i '/^Section/i Build-Depends: no-such-tool (>= 2), no-such-tester <!nocheck>' debian/control; git commit -qam Need`,
  );
  const { stdout, stderr } = await box.gbpFails('snapshot', '-Pnocheck');
  expect(stdout).toBe('');
  expect(stderr).toMatch(/no-such-tool \(>= 2\)\s[^]*--install-deps/);
  expect(stderr).not.toContain('no-such-tester');
});

test('a failed build leaves nothing, and a dry run builds nothing', async () => {
  const box = changedPackage();
  box.env.TMPDIR = box.sh('mktemp -dp ~');
  await box.gbpFails('snapshot', '--builder=touch ../half.deb; false');
  expect((await box.gbp('snapshot', '--dry-run')).stdout).toMatch(/Would build foo 1\.0-1after/);
  expect((await box.gbpFails('snapshot', '--dist=bookworm', '--dist=trixie')).exitCode).toBe(2);
  expect(box.sh('ls -A ..; ls -A $TMPDIR')).toBe('foo');
});

test('a place for the results that cannot be written is found before the build', async () => {
  const box = changedPackage();
  const said = await runAsUser(box, `! gbp snapshot --output-dir=/usr/results '--builder=touch ~/built' 2>&1`);
  expect(said).toContain('[destination-unwritable]');
  expect(box.exists(`${box.home}/built`)).toBe(false);
});

test('the export has the submodules that are checked out, and a debian/ that upstream marks as export-ignore', async () => {
  const box = changedPackage();
  box.sh(`git init -q ../lib; touch ../lib/part; git -C ../lib add .; git -C ../lib commit -qm Start
    mkdir pkg; git mv debian pkg; git -c protocol.file.allow=always submodule -q add ../lib pkg/lib
    echo '/debian export-ignore' >pkg/.gitattributes; git add .; git commit -qm Move`);
  expect((await snapshot(box, pretend, '--package-dir=pkg')).read('files')).toMatch(/debian\/rules[^]*\.\/lib\/part/);
});
