import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sandbox, writePackaging } from './support/sandbox.ts';

test('two real releases go from tarballs to a tagged package', async () => {
  const box = sandbox();
  const packing = ['pack', '--silent', '--prefer-offline', 'ms@2.1.2', 'ms@2.1.3'];
  execFileSync('npm', packing, { cwd: box.root });
  box.sh('git init -q foo');
  box.cd('foo');
  const importRelease = (version: string) => {
    box.sh(`cp ${box.root}/ms-${version}.tgz ../foo-${version}.tar.gz`);
    return box.gbp('import-orig', '--pristine-tar', `../foo-${version}.tar.gz`);
  };

  await importRelease('2.1.2');
  writePackaging(box, { version: '2.1.2-1' });
  box.sh("sed -i 's,install -D foo .*,install -Dm644 index.js debian/tmp/usr/share/nodejs/ms/index.js,' debian/rules");
  box.sh("git add debian; git commit -qm 'Add the packaging'");
  await box.gbp('tag');

  await importRelease('2.1.3');
  await box.gbp('dch', '--snapshot');
  expect(box.sh('dpkg-parsechangelog -S Version')).toMatch(/^2\.1\.3-1~1\.gbp[\da-f]{6}$/);
  await box.gbp('dch', '--release', '--commit');
  box.sh('rm ../foo*.tar.gz');
  await box.gbp('buildpackage', '--git-tag', '--git-export-dir=../build-area', '-us', '-uc');

  box.sh(`cmp ../build-area/foo_2.1.3.orig.tar.gz ${box.root}/ms-2.1.3.tgz`);
  expect(box.sh('dpkg-deb --field ../build-area/foo_2.1.3-1_all.deb Version')).toBe('2.1.3-1');
  expect(box.sh('dpkg-deb --contents ../build-area/foo_2.1.3-1_all.deb')).toContain('nodejs/ms/index.js');
  expect(box.git('rev-parse', 'debian/2.1.3-1^{commit}')).toBe(box.git('rev-parse', 'HEAD'));
  expect(box.git('status', '--porcelain')).toBe('');
});

test('the demo shows the changelog and the package', async () => {
  const box = sandbox();
  const { exitCode, output } = await box.run(join(import.meta.dirname, '../examples/demo/run'), [], {
    env: { TMPDIR: box.root },
  });
  expect(output).toMatch(/greet \(1\.1-1\) unstable[^]*debian\/1\.1-1[^]*\.\/usr\/bin\/greet/);
  expect(exitCode).toBe(0);
});
