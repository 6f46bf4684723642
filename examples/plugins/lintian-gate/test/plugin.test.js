import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { createPackage, Sandbox } from '@gbp-ts/core/testing';

test('a package is tagged only once lintian finds no errors', async (t) => {
  const box = new Sandbox();
  t.after(() => box.dispose());
  box.usePlugin(dirname(import.meta.dirname));
  createPackage(box, { version: '1.0' });
  box.git('tag', '-d', 'debian/1.0');
  const build = ['buildpackage', '--git-tag', '--git-export-dir=../build', '--git-builder=dpkg-buildpackage -b -uc'];

  assert.match((await box.gbpFails('tag')).stderr, /no build for lintian to check/);
  assert.match((await box.gbpFails(...build)).stderr, /^E: foo: no-copyright-file/m);
  assert.equal(box.git('tag'), '');

  box.write('debian/copyright', 'Copyright 2024 Test Maintainer. Use it as you like.\n');
  box.sh(String.raw`doc=debian/tmp/usr/share/doc/foo
    sed -i "s,^\tdpkg-gencontrol,\tinstall -Dm644 -t $doc debian/copyright\n\tgzip -9n <debian/changelog >$doc/changelog.gz\n&," debian/rules
    git add .; git commit -qm 'Install the copyright file and the changelog'`);
  await box.gbp(...build);
  assert.equal(box.git('tag'), 'debian/1.0');
});
