import { join } from 'node:path';
import { quoteShell } from '@gbp-ts/core';
import { expect, test } from 'vitest';
import { addPatch, area, build, buildFails, untaggedBox } from '../packages/plugin-buildpackage/test/support.ts';
import { commitChange } from './support/sandbox.ts';

const example = (name: string) => quoteShell(join(import.meta.dirname, '../examples/hooks', name));

test('push-tag publishes the tag and its branch, and nothing else', async () => {
  const box = untaggedBox();
  box.sh(`git init -q --bare ../team.git; git remote add team ../team.git; git push -qu team master:debian/latest
    git config push.followTags true; git tag -am Private private`);
  commitChange(box, 'Release');
  const released = box.git('rev-parse', 'HEAD');
  commitChange(box, 'Not yet');
  await build(box, area, '--git-export=HEAD~', '--git-tag', `--git-posttag=${example('push-tag')}`);
  expect(box.sh("git -C ../team.git for-each-ref --format='%(refname)'")).toBe(
    'refs/heads/debian/latest\nrefs/tags/debian/1.0-1',
  );
  expect(box.sh('git -C ../team.git rev-parse debian/latest')).toBe(released);
});

test('run-lintian stops the tag on an error', async () => {
  const box = untaggedBox();
  const hook = `--git-postbuild=${example('run-lintian')} --check-part debian/copyright,debian/rules`;
  expect((await buildFails(box, hook)).stderr).toContain('the builder did not write');
  box.sh(`sed -i '1s/.*/#!\\/bin\\/false/' debian/rules; git commit -qam 'Break the rules'`);
  const { stdout } = await buildFails(box, area, '--git-builder=dpkg-buildpackage -S -nc -us -uc', hook, '--git-tag');
  expect(stdout).toMatch(/^E: foo source: debian-rules-not-a-makefile/m);
  expect(box.git('tag', '-l', 'debian/*')).toBe('');
}, 120_000);

test('select-flavour builds two source packages from one tree', async () => {
  const box = untaggedBox();
  box.write('debian/flavours/lite/control', box.read('debian/control').replaceAll(': foo', ': foo-lite'));
  box.sh('git add debian; git commit -qm "Add a flavour"');
  const options = [area, '--git-builder=dpkg-buildpackage -d -us -uc', `--git-postexport=${example('select-flavour')}`];
  await build(box, ...options);
  box.env.FLAVOUR = 'lite';
  await build(box, ...options);
  expect(box.sh('cd ../area; echo *.dsc *.deb')).toBe(
    'foo-lite_1.0-1.dsc foo_1.0-1.dsc foo-lite_1.0-1_all.deb foo_1.0-1_all.deb',
  );
  box.env.FLAVOUR = 'heavy';
  expect((await buildFails(box, ...options)).stderr).toContain('no debian/flavours/heavy');
});

test('keep-unpatched makes a build unapply even the patches that quilt applied', async () => {
  const box = untaggedBox();
  addPatch(box);
  box.sh(`${example('keep-unpatched')}; ${example('keep-unpatched')}; QUILT_PATCHES=debian/patches quilt push -a`);
  expect([box.read('debian/source/local-options'), box.git('status', '-s')]).toEqual(['unapply-patches\n', ' M foo']);
  await build(box, '--git-ignore-new', '--git-builder=dpkg-buildpackage -S -d -us -uc');
  expect(box.git('status', '-s', '-uno')).toBe('');
});
