import { expect, test } from 'vitest';
import { createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';

/** A package with the files `debian/data.bin` and, by a rule in `info/attributes`, `debian/own.dat` in git-lfs. */
function packageWithLargeFiles() {
  const box = sandbox();
  createPackage(box);
  box.sh(`git lfs install --skip-repo; (cd debian; git lfs track '*.bin'); echo '*.dat filter=lfs' >.git/info/attributes
    echo payload | tee debian/data.bin >debian/own.dat; git add .; git commit -qm 'Add data'`);
  expect(box.git('show', 'HEAD:debian/data.bin')).toContain('git-lfs');
  return box;
}

async function importWith(box: Sandbox, version: string, attributes: string) {
  box.write(`../../downloads/foo-${version}/.gitattributes`, `${attributes}\n`);
  box.write(`../../downloads/foo-${version}/theirs.bin`, 'raw\r\n');
  await box.gbp('import-orig', '--no-interactive', createTarball(box, version));
}

async function exported(box: Sandbox, ...files: string[]) {
  const builder = `--git-builder=cat ${files.join(' ')} >../seen`;
  await box.gbp('buildpackage', '--git-no-create-orig', '--git-export-dir=../area', builder);
  return box.read('../area/seen');
}

test("upstream's attributes never switch off the packager's git-lfs, nor put upstream's files through it", async () => {
  const box = packageWithLargeFiles();
  await importWith(box, '1.1', '*.c diff=cpp');
  expect(box.read('.git/info/attributes')).toBe('*.dat filter=lfs\n');
  for (const [version, attributes] of Object.entries({ '1.2': '* text eol=lf', '1.3': '*.bin filter=lfs' })) {
    await importWith(box, version, attributes);
    box.sh('touch -d tomorrow theirs.bin debian/data.bin');
    expect(await exported(box, 'debian/data.bin', 'debian/own.dat', 'theirs.bin')).toBe('payload\npayload\nraw\r\n');
  }
});

test('a clone keeps the filters that the Debian branch sets, at its top too', async () => {
  const box = packageWithLargeFiles();
  box.sh("git lfs track '*.iso'; echo image >cd.iso; git add .; git commit -qm 'Add an image'");
  await box.gbp('clone', `file://${box.cwd}`, '../copy');
  box.cd('../copy');
  expect(box.read('cd.iso') + box.read('debian/data.bin')).toBe('image\npayload\n');
  expect(await exported(box, 'cd.iso', 'debian/data.bin')).toBe('image\npayload\n');
});

test("a filter in the user's own attributes file reaches the export, and its other attributes do not", async () => {
  const box = packageWithLargeFiles();
  box.write(`${box.home}/mine`, '*.iso filter=lfs -text\ncontrol export-ignore\n');
  box.sh(
    "git config --global core.attributesFile '~/mine'; echo image >debian/cd.iso; git add .; git commit -qm Image",
  );
  expect(await exported(box, 'debian/cd.iso', 'debian/control')).toMatch(/^image\nSource/);
});
