import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../../../test/support/http.ts';
import { createPackage, createTarball, sandbox } from '../../../../test/support/sandbox.ts';
import { bullets, expectSettled, fingerprint, patchedPackage, release, spell, update } from './support.ts';

function plainPackage(version = '1.0-1') {
  const box = sandbox();
  createPackage(box, { version });
  return box;
}

test('all that is in the way is reported at once', async () => {
  const box = patchedPackage();
  await box.gbp('pq', 'import');
  box.sh(`echo work >>foo; git commit -qam 'Work on'; git checkout -q master; echo edit >>foo
    git update-ref refs/remotes/origin/master $(git commit-tree -p HEAD -m Ahead 'HEAD^{tree}')`);
  const before = fingerprint(box);
  const { stderr } = await box.gbpFails('update', '../missing.tar.gz');
  for (const code of ['unclean-tree', 'behind-remote', 'no-such-release', 'queue-not-exported']) {
    expect(stderr).toContain(`[${code}]`);
  }
  expect(fingerprint(box)).toBe(before);
});

test('a native package, an older release and a missing source are explained', async () => {
  expect((await plainPackage('1.0').gbpFails('update')).stderr).toContain('is a native package');
  const box = plainPackage();
  const before = fingerprint(box);
  expect((await box.gbpFails('update')).stderr).toContain('[no-release-source]');
  expect((await box.gbpFails('update', createTarball(box, '0.9'))).stderr).toContain('0.9 is older than 1.0');
  expect(fingerprint(box)).toBe(before);
});

test('an exported queue follows the update', async () => {
  const box = patchedPackage();
  box.sh('gbp pq import; git checkout -q master');
  const { output } = await update(box, release(box, `${spell(5, 'five')}; ${spell(22, 'XXII')}`));
  expect(box.git('log', '--format=%s', 'master...patch-queue/master')).toBe('twenty.patch');
  expect(output).not.toContain('backup');
});

/** Serves version 1.1 to a watch file with these options. */
async function watchedPackage(version: string, options: string) {
  const box = plainPackage(version);
  const next = readFileSync(createTarball(box, '1.1'));
  const server = createServer(({ url }, response) =>
    response.end(url === '/' ? '<a href="foo-1.1.tar.gz">x</a>' : next),
  );
  onTestFinished(() => void server.close());
  box.write('debian/watch', `version=4\nopts=${options} ${await startServer(server)}/ foo-([\\d.]+)\\.tar\\.gz\n`);
  box.write(
    'debian/copyright',
    `Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/\n${version.includes('+ds') ? 'Files-Excluded: doc\n' : ''}`,
  );
  box.sh('git add .; git commit -qm Watch');
  return box;
}

test('a version that -u picks gets the suffix that uscan repacks it with', async () => {
  const box = await watchedPackage('1.0+ds-1', 'pgpmode=none,repacksuffix=+ds,dversionmangle=auto');
  await box.gbp('update', '-u', '1.1');
  expectSettled(box, '1.1+ds-1');
  expect(box.exists('doc')).toBe(false);
});

test('debian/watch finds the release, and then nothing new', async () => {
  const box = await watchedPackage('2:1.0-3', 'pgpmode=none');
  await box.gbp('update');
  expectSettled(box, '2:1.1-1');
  expect(await update(box)).toMatchObject({ status: 'up-to-date', exitCode: 4 });
  expect(box.exists('.git/gbp-update.json')).toBe(false);
});

test("upstream's newest tag is fetched, but no release candidate unless -u asks", async () => {
  const box = plainPackage();
  box.sh(`git tag v1.0 upstream; git clone -qb upstream . ../project; git remote add upstreamvcs ../project
    printf '[DEFAULT]\\nupstream-tag = v%%(version%%~%%-)s\\n' >.git/gbp.conf; cd ../project
    for version in 1.1 1.2 2.0-rc1; do echo $version >>foo; git commit -qam "Their $version"; git tag -am Tag v$version; done`);
  const before = fingerprint(box);
  expect((await update(box, '--dry-run', '-u', '2.0~rc1')).newVersion).toBe('2.0~rc1-1');
  expect(fingerprint(box)).toBe(before);
  await box.gbp('update');
  expectSettled(box, '1.2-1');
  expect(bullets(box)).toEqual(['New upstream version 1.2']);
  expect((await update(box)).exitCode).toBe(4);
});

test("a script's address is followed", async () => {
  const box = plainPackage();
  box.sh(
    `printf '#!/bin/sh\\nVERSION=2.0\\n' >../foo.sh; printf '[DEFAULT]\\nscript-url = ../foo.sh\\n' >.git/gbp.conf`,
  );
  await box.gbp('update');
  expectSettled(box, '2.0-1');
  expect((await update(box)).exitCode).toBe(4);
});

test('Files-Excluded, its suffix and pristine-tar are continued, and --build builds', async () => {
  const box = plainPackage('1.0+dfsg-1');
  box.write('debian/copyright', 'Format: https://example.org/format\nFiles-Excluded: doc\n');
  box.sh(`git add .; git commit -qm Exclude; git archive --prefix=foo/ -o ../foo_1.0+dfsg.orig.tar.gz upstream
    gbp pristine-tar commit ../foo_1.0+dfsg.orig.tar.gz; printf '[DEFAULT]\\nbuilder = touch ../built\\n' >.git/gbp.conf`);
  await box.gbp('update', '--build', createTarball(box, '1.1'));
  expectSettled(box, '1.1+dfsg-1');
  expect([box.exists('doc'), box.exists('../built')]).toEqual([false, true]);
  expect(box.git('ls-tree', '--name-only', 'pristine-tar')).toContain('foo_1.1+dfsg.orig.tar.gz.delta');
  await box.gbp('update', '--no-pristine-tar', createTarball(box, '1.2'));
  expect(box.git('ls-tree', '--name-only', 'pristine-tar')).not.toContain('1.2');
});

test.each(['gbp dch', 'gbp dch -R --commit --spawn-editor=never', 'dch -v%(version)s New upstream release'])(
  "the hook '%s' does not double the entry",
  async (hook) => {
    const box = patchedPackage();
    box.write('.git/gbp.conf', `[import-orig]\npostimport = ${hook}\n`);
    await box.gbp('update', release(box, spell(5, 'five')));
    expectSettled(box);
    expect(box.read('debian/changelog').match(/^foo |New upstream|Drop five/gm)).toEqual([
      'foo ',
      'New upstream',
      'Drop five',
      'foo ',
    ]);
  },
);

test('an update that was begun with import-orig is finished with -u', async () => {
  const box = patchedPackage();
  const next = release(box, spell(7, 'seven'));
  await box.gbp('import-orig', next);
  expect((await box.gbpFails('update', next)).stderr).toContain("'gbp update -u 1.1'");
  expect((await update(box, '-u', '1.1')).fates).toEqual({ 'five.patch': 'refreshed moved', 'twenty.patch': 'kept' });
  expectSettled(box);
});

test('an entry that was opened before the import is continued', async () => {
  const box = patchedPackage();
  box.sh("dch -v 1.1-1 'Prepare'; git commit -qam Prepare");
  const next = release(box, spell(5, 'five'));
  const fates = { 'five.patch': 'dropped upstream', 'twenty.patch': 'kept' };
  expect((await update(box, '--dry-run', next)).fates).toEqual(fates);
  expect((await update(box, next)).fates).toEqual(fates);
  expectSettled(box);
  expect(bullets(box)).toEqual(['Prepare', 'New upstream version 1.1', 'Drop five.patch, applied upstream']);
});

test('the packaged release changes nothing, even where it has no tag', async () => {
  const box = patchedPackage();
  box.sh('git archive --prefix=foo/ -o ../foo-1.0.tar.gz upstream; git tag -d upstream/1.0');
  const before = fingerprint(box);
  expect(await update(box, '../foo-1.0.tar.gz')).toMatchObject({ status: 'up-to-date', exitCode: 4 });
  expect(fingerprint(box)).toBe(before);
  expect(box.exists('.git/gbp-update.json')).toBe(false);
});
