import { expect, test } from 'vitest';
import { addPatch } from '../packages/plugin-buildpackage/test/support.ts';
import { createPackage, debianSandbox, sandbox, type Sandbox } from './support/sandbox.ts';

/** Plays a story with gbp-ts and with Debian's gbp, and expects the same answer. */
async function expectSame(story: (box: Sandbox) => Promise<string>) {
  const [ours, theirs] = await Promise.all(
    [sandbox(), debianSandbox()].map(async (box) => {
      createPackage(box);
      return (await story(box)).replaceAll(box.root, 'ROOT');
    }),
  );
  expect(ours).not.toBe('');
  expect(ours).toBe(theirs);
}

test('each hook gets the directory and variables that gbp gives it, and the tag is the same object', () =>
  expectSame(async (box) => {
    const report = `{ pwd; ls -A ..; env | grep ^GBP_ | sort; } >>${box.root}/log; true`;
    const hooks = ['cleaner', 'preexport', 'postexport', 'prebuild', 'builder', 'postbuild', 'posttag'];
    const options = ['--git-notify=off', '--git-tag', '--git-retag', '--git-export-dir=../area'];
    await box.gbp('buildpackage', ...options, ...hooks.map((hook) => `--git-${hook}=${report}`));
    return box.read(`${box.root}/log`) + box.snapshot();
  }));

test('origs have the same bytes in each compression, with attributes too', () =>
  expectSame(async (box) => {
    box.sh(`printf 'doc export-ignore\\nstamp export-subst\\n' >.gitattributes; echo '$Format:%H$' >stamp
      seq 100000 >table; git add .; git commit -qm More; git tag -f upstream/1.0`);
    await box.gbp('export-orig', '--compression=gzip', '--compression-level=1');
    await box.gbp('export-orig', '--compression=bzip2', '--compression-level=2');
    await box.gbp('export-orig', '--compression=xz', '--upstream-tree=BRANCH');
    await box.gbp('export-orig', '--compression=lzma', '--compression-level=3');
    return box.sh('sha256sum ../foo_*');
  }));

test('nested submodules give the same orig and the same export', () =>
  expectSame(async (box) => {
    box.sh(`git config --global protocol.file.allow always
      for name in inner outer; do git init -q ../$name; echo $name >../$name/$name.c; done
      cd ../inner; git add .; git commit -qm Start
      cd ../outer; git submodule add -q ../inner; git add .; git commit -qm Start
      cd ../foo; git submodule add -q ../outer src/outer; git commit -qm Submodule; git tag -f upstream/1.0`);
    const options = ['--git-notify=off', '--git-builder=true', '--git-export-dir=../area', '--git-no-purge'];
    await box.gbp('buildpackage', '--git-submodules', ...options);
    return box.sh(`cd ../area; sha256sum foo_*; find foo-1.0 -type f -printf '%p %m %T@\\n' | sort`);
  }));

test('the source package has the same checksums', () =>
  expectSame(async (box) => {
    addPatch(box);
    const builder = '--git-builder=dpkg-source -b .';
    await box.gbp('buildpackage', '--git-notify=off', '--git-export-dir=../area', builder);
    return box.sh('cd ../area; sha256sum *');
  }));

test('an ordinary user builds a debhelper package with patches, and lintian is its postbuild hook', async () => {
  const box = sandbox();
  createPackage(box);
  box.write('debian/rules', '#!/usr/bin/make -f\n%:\n\tdh $@\n');
  box.write('debian/install', 'foo usr/bin\n');
  box.write('debian/copyright', 'Copyright 2024 Test Maintainer\n\nAnybody may use this for any purpose.\n');
  box.sh(`sed -i -e '/^Priority/a Build-Depends: debhelper-compat (= 13)\\nStandards-Version: 4.6.2' \\
    -e '/^Architecture/a Depends: \${misc:Depends}' debian/control; git commit -qam 'Use debhelper'`);
  addPatch(box);
  box.write(`${box.home}/.devscripts`, 'DEBUILD_LINTIAN=no\n');
  // Root hands the sandbox to nobody, with a copy of gbp-ts, since the checkout may be closed to others.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) {
    box.sh(`mkdir -p ~/node_modules/@gbp-ts; cp -rL ${import.meta.dirname}/../node_modules/@gbp-ts/* ~/node_modules/@gbp-ts
      cp ${process.execPath} ${box.bin}; ln -sf ~/node_modules/@gbp-ts/cli/bin/gbp.cjs ${box.bin}/gbp
      chown -Rh 65534:65534 ${box.root}`);
  }
  const asUser = isRoot ? ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'] : [];
  const hook = '--git-postbuild=lintian $GBP_CHANGES_FILE && echo "checked as $(id -u)"';
  const { exitCode, output } = await box.run('env', [...asUser, 'gbp', 'buildpackage', hook, '-us', '-uc']);
  expect([exitCode, output]).toEqual([0, expect.stringMatching(/W: foo[^]*checked as [1-9]/)]);
  expect(box.sh('dpkg-deb --fsys-tarfile ../foo_1.0-1_all.deb | tar -xO ./usr/bin/foo')).toContain('# patched');
}, 300_000);
