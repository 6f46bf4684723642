import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { serve } from '../../../test/support/http.ts';
import { createTarball } from '../../../test/support/sandbox.ts';
import { commitAll, everything, filesOf, onTerminal, refusal, serveDirectory, withRelease } from './support.ts';

async function withServer(release = withRelease()) {
  return { ...release, site: await serveDirectory(join(release.box.root, 'downloads')) };
}

describe('a URL', () => {
  test('is downloaded to the parent directory, with progress on a terminal', async () => {
    const { box, tarball, site } = await withServer();
    const { output } = await onTerminal(box, `gbp import-orig --no-interactive '${site}/foo-1.1.tar.gz?mirror=1'`);
    expect(output).toMatch(/Downloading foo-1.1.tar.gz: [\d.]+ of [\d.]+ MB/);
    expect(box.sh(`cmp ${tarball} ../foo_1.1.orig.tar.gz; ls -A ..`)).toBe('foo\nfoo-1.1.tar.gz\nfoo_1.1.orig.tar.gz');
  });

  test('leaves nothing when it is missing, an error page or silent, or when the import fails', async () => {
    const { box, site } = await withServer();
    box.write('../../downloads/foo-1.2.tar.gz', '<html>Sign in</html>');
    const silent = await serve(() => undefined);
    expect(await refusal(box, 'import-orig', `${site}/foo-1.3.tar.gz`)).toContain('404');
    expect(await refusal(box, 'import-orig', `${site}/foo-1.2.tar.gz`)).toMatch(/foo-1.2.tar.gz.*HTML/);
    expect(await refusal(box, 'import-orig', '--download-timeout=1', `${silent}/foo-1.1.tar.gz`)).toContain(
      'after 1 s',
    );
    await refusal(box, 'import-orig', '--postimport=false', `${site}/foo-1.1.tar.gz`);
  });
});

describe('--uscan', () => {
  async function withWatchFile(ending = '') {
    const { box, site } = await withServer();
    createTarball(box, '1.2');
    box.write(
      '../../downloads/index.html',
      ['1.1', '1.2'].map((version) => `<a href="foo-${version}.tar.gz">x</a>`).join('\n'),
    );
    box.write(
      'debian/watch',
      `version=4\n# A comment\nopts="pgpmode=none" \\\n  ${site}/ foo-([\\d.]+)\\.tar\\.gz ${ending}\n`,
    );
    commitAll(box);
    return box;
  }

  test('imports the newest version, and then exits with 4', async () => {
    const box = await withWatchFile();
    const before = everything(box);
    expect((await box.gbp('import-orig', '--uscan', '--dry-run')).output).toContain('Would add doc/news-1.2.txt');
    expect(everything(box)).toBe(before);
    await box.gbp('import-orig', '--uscan', '--postimport=gbp dch -N %(version)s --commit');
    expect(box.sh('cmp ../foo_1.2.orig.tar.gz ../../downloads/foo-1.2.tar.gz; ls -A ..')).toBe(
      'foo\nfoo-1.2.tar.gz\nfoo_1.2.orig.tar.gz',
    );
    expect(await box.run('gbp', ['import-orig', '--uscan'])).toMatchObject({
      exitCode: 4,
      stdout: expect.stringContaining('up to date'),
    });
  });

  test("fetches the version asked for, and passes on uscan's reason when there is none", async () => {
    const box = await withWatchFile();
    expect(await refusal(box, 'import-orig', '--uscan', '-u1.5')).toMatch(/no matching/);
    await box.gbp('import-orig', '--uscan', '-u1.1');
    expect(filesOf(box, 'master')).toContain('doc/news-1.1.txt');
  });

  test('skips uupdate, whose unpacked trees no rollback would remove', async () => {
    const box = await withWatchFile('debian uupdate');
    const before = everything(box);
    await box.gbpFails('import-orig', '--uscan', '--postimport=false');
    expect([everything(box), box.sh('ls -A ..')]).toEqual([before, 'foo']);
    await box.gbp('import-orig', '--uscan');
    expect(box.sh('ls -A ..')).toBe('foo\nfoo-1.2.tar.gz\nfoo_1.2.orig.tar.gz');
  });

  test("lets the watch file's program find the download in the parent directory", async () => {
    const box = await withWatchFile('debian debian/after');
    box.write('debian/after', '#!/bin/sh\nls .. >../../seen\n', 0o755);
    commitAll(box);
    expect((await box.run('gbp', ['import-orig', '--uscan'], { env: { GBP_SAFE: '1' } })).stderr).toContain('GBP_SAFE');
    await box.gbp('import-orig', '--uscan');
    expect(box.read('../../seen')).toContain('foo_1.2.orig.tar.gz');
  });
});

describe('an upstream signature', () => {
  function withKey() {
    const release = withRelease();
    makeKeys(release.box, 'upstream');
    release.box.sh('mkdir debian/upstream; gpg --export --armor >debian/upstream/signing-key.asc');
    commitAll(release.box);
    return release;
  }

  test('that is good is downloaded, linked and stored', async () => {
    const { box, tarball, site } = await withServer(withKey());
    const args = ['import-orig', '--pristine-tar', '--upstream-signatures=on', `${site}/foo-1.1.tar.gz`];
    expect(await refusal(box, ...args)).toContain('no signature file');
    box.sh(`gpg -ab ${tarball}`);
    expect((await box.gbp(...args)).output).toContain('Good signature');
    box.sh(
      `cmp ${tarball}.asc ../foo_1.1.orig.tar.gz.asc; git show pristine-tar:foo_1.1.orig.tar.gz.asc | cmp - ${tarball}.asc`,
    );
  });

  test("that is bad or a stranger's stops the import, unless signatures are off", async () => {
    const { box, tarball } = withKey();
    box.sh(`gpg -ab -o ${tarball}.asc foo`);
    expect(await refusal(box, 'import-orig', tarball)).toContain('Bad signature');
    makeKeys(box, 'stranger');
    box.sh(`gpg --yes -ab -u stranger@example.org ${tarball}`);
    expect(await refusal(box, 'import-orig', tarball)).toContain('not in debian/upstream/signing-key.asc');
    await box.gbp('import-orig', '--pristine-tar', '--upstream-signatures=off', tarball);
    expect(filesOf(box, 'pristine-tar')).toEqual(['foo_1.1.orig.tar.gz.delta', 'foo_1.1.orig.tar.gz.id']);
  });

  test("without a key is stored with a warning, and does not satisfy 'on'", async () => {
    const { box, tarball } = withRelease();
    box.write(`${tarball}.asc`, 'a signature');
    expect(await refusal(box, 'import-orig', '--upstream-signatures=on', tarball)).toContain('signing-key.asc');
    expect((await box.gbp('import-orig', '--pristine-tar', tarball)).stderr).toContain('not verified');
    expect(filesOf(box, 'pristine-tar')).toContain('foo_1.1.orig.tar.gz.asc');
  });
});
