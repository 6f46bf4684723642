import { expect, test } from 'vitest';
import { createPackage, createTarball, sandbox } from '../../../../test/support/sandbox.ts';
import { addPatch } from '../upload/support.ts';
import { enterJob, snapshot } from './support.ts';

const sourceOnly = '--builder=dpkg-source -b .';
const commit = 'git add -A; git commit -qm Change';

test.for([
  ['unapplied', addPatch()],
  ['applied', addPatch(true)],
  ["applied, with quilt's records", `${addPatch()}; dpkg-source --before-build .; ${commit}`],
])('an orig is made from a tree whose patches are %s', async ([, script]) => {
  const box = sandbox();
  createPackage(box);
  box.sh(script);
  enterJob(box);
  await snapshot(box, sourceOnly);
  expect(box.sh(`cd ${box.root}/out; tar -xOf *.orig.tar.gz --wildcards '*/numbers.txt'`)).not.toContain('five');
  expect(box.sh(`cd ${box.root}/out; dpkg-source -q -x *.dsc tree; cat tree/src/numbers.txt`)).toContain('five');
});

test('no orig is made from a tree that the patches do not fit', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`${addPatch()}; echo other >src/numbers.txt; ${commit}`);
  enterJob(box);
  expect((await box.gbpFails('snapshot', sourceOnly)).stderr).toContain('[patch-does-not-apply]');
});

test("upstream's orig stays if local-options has dpkg-source make the patch", async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`echo single-debian-patch >debian/source/local-options; echo more >>foo; ${commit}`);
  expect((await snapshot(box, sourceOnly)).names).toContain('foo_1.0.orig.tar.gz');
});

test('a job that has debian/ alone can name the place of the orig, as its error says', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`git rm -qr foo src doc; printf '[DEFAULT]\\noverlay = True\\n' >debian/gbp.conf; ${commit}`);
  enterJob(box);
  box.sh(`mkdir fetched; cp ${createTarball(box, '1.0')} fetched/foo_1.0.orig.tar.gz`);
  expect((await box.gbpFails('snapshot')).stderr).toContain('--tarball-dir');
  expect((await snapshot(box, '--tarball-dir=fetched')).names).toContainEqual(expect.stringMatching(/_all\.deb$/));
});
