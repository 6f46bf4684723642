import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { serve } from '../../../test/support/http.ts';
import { createTarball } from '../../../test/support/sandbox.ts';
import { commitAll, everything, filesOf, refusal, serveDirectory, withRelease } from './support.ts';

async function withServer(release = withRelease()) {
  return { ...release, site: await serveDirectory(join(release.box.root, 'downloads')) };
}

describe('a URL', () => {
  test('is downloaded to the parent directory, with progress on a terminal', async () => {
    const { box, tarball } = withRelease();
    const bytes = readFileSync(tarball);
    let finish;
    const site = await serve((_request, response) => {
      response.writeHead(200, { 'content-length': bytes.length }).write(bytes.subarray(0, 100));
      finish = () => response.writableEnded || response.end(bytes.subarray(100));
    });
    const command = `gbp import-orig --no-interactive '${site}/foo-1.1.tar.gz?mirror=1'`;
    const { child, outcome } = box.start('script', ['-qec', command, '/dev/null']);
    child.stdout.on('data', (text) => text.includes(' left') && finish());
    expect((await outcome).output).toMatch(/Downloading foo-1.1.tar.gz +\[#*-+\] \d+%/);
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

  test('takes a version with a hyphen for what it is, and one that dversionmangle explains', async () => {
    const box = await withWatchFile();
    box.sh(`sed -i 's|pgpmode=none|&,dversionmangle=auto|' debian/watch`);
    commitAll(box);
    expect(await refusal(box, 'import-orig', '--uscan', '-u1.1-2')).toMatch(/no matching hrefs for version 1.1-2/);
    await box.gbp('import-orig', '--uscan', '-u1.1+dfsg');
    expect(filesOf(box, 'upstream/1.1+dfsg')).toContain('doc/news-1.1.txt');
  });

  test('refuses the tip of a branch for another snapshot, and lets a plain version name it', async () => {
    const { box } = withRelease();
    box.sh('git clone -q -b upstream . ../../theirs');
    box.write('debian/watch', `version=4\nopts=mode=git,pgpmode=none file://localhost${box.root}/theirs HEAD\n`);
    commitAll(box);
    expect(await refusal(box, 'import-orig', '--uscan', '-u2~git20200101.abcdef0')).toContain('[uscan-other-version]');
    expect((await box.gbp('import-orig', '--uscan', '-u2~next')).stderr).toContain('follows a branch');
  });

  test('imports a group of components, whatever digits the path holds', async () => {
    const box = await withWatchFile('group');
    box.sh(`sed -n '3,4{s/pgpmode=none/&,component=extra/; s/foo-/extra-/; p}' debian/watch >../line; cat ../line >>debian/watch
      cp ../../downloads/{foo-1.1,extra-2.0}.tar.gz; echo '<a href="extra-2.0.tar.gz">x</a>' >>../../downloads/index.html
      git commit -qam Group; mkdir ../for-1.2-2.0; mv ../foo ../for-1.2-2.0`);
    box.cd('../for-1.2-2.0/foo');
    await box.gbp('import-orig', '--uscan', '--component=extra');
    expect(filesOf(box, 'upstream/1.2+_2.0')).toContain('extra/doc/news-1.1.txt');
  });

  test('under GBP_SAFE downloads, and runs no program that we overlook', async () => {
    // In version 3 the indent of a continued line stays, and makes 'debian' a field of its own.
    const box = await withWatchFile('debian\\\n debian/after');
    box.write('debian/after', `#!/bin/sh\ntouch ${box.root}/ran\n`, 0o755);
    box.sh('sed -i s/version=4/version=3/ debian/watch');
    commitAll(box);
    box.env.GBP_SAFE = '1';
    await box.gbp('import-orig', '--uscan', '--postimport=gbp dch -N %(version)s --commit');
    expect([box.exists(`${box.root}/ran`), box.exists('../foo_1.2.orig.tar.gz')]).toEqual([false, true]);
    expect((await box.run('gbp', ['import-orig', '--uscan'])).exitCode).toBe(4);
    box.write('debian/copyright', 'Files-Excluded: doc\n');
    commitAll(box);
    expect(await refusal(box, 'import-orig', '--uscan')).toContain('need repacking');
  });

  test.each([1, 821])('under GBP_SAFE saves nothing where a name leads that climbs %i directories', async (levels) => {
    const box = await withWatchFile('');
    const name = `${'../'.repeat(levels)}foo/.git/planted`;
    box.write('debian/watch', box.read('debian/watch').replace('pgpmode=none', `$&,filenamemangle=s%.+%${name}%`));
    commitAll(box);
    box.env.GBP_SAFE = '1';
    expect(await refusal(box, 'import-orig', '--uscan')).toContain('[uscan-failed]');
    expect([box.exists('.git/planted'), box.sh('ls -A ..')]).toEqual([false, 'foo']);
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

  test('is found beside a SourceForge address, and may be refused', async () => {
    const { box, tarball } = withKey();
    box.sh(`gpg -ab -o ${tarball}.asc foo`);
    const files = {
      '/a/foo-1.1.tar.gz/download': tarball,
      '/a/foo-1.1.tar.gz.asc/download': `${tarball}.asc`,
      '/foo-1.1.tar.gz': tarball,
    };
    const site = await serve(({ url }, response) =>
      files[url] ? response.end(readFileSync(files[url])) : response.writeHead(400).end(),
    );
    expect(await refusal(box, 'import-orig', `${site}/a/foo-1.1.tar.gz/download`)).toContain('Bad signature');
    await box.gbp('import-orig', `${site}/foo-1.1.tar.gz`);
  });

  test("that is bad stops the import, and a stranger's does under 'on'", async () => {
    const { box, tarball } = withKey();
    box.sh(`gpg -ab -o ${tarball}.asc foo`);
    expect(await refusal(box, 'import-orig', tarball)).toContain('Bad signature');
    makeKeys(box, 'stranger');
    box.sh(`gpg --yes -ab -u stranger@example.org ${tarball}`);
    expect(await refusal(box, 'import-orig', '--upstream-signatures=on', tarball)).toContain('[unknown-signer]');
    expect((await box.gbp('import-orig', '--dry-run', tarball)).stderr).toMatch(/warning: Cannot check.*not in debian/);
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
