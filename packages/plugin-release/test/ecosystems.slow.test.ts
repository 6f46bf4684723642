import { expect, test } from 'vitest';
import { configure, projectOf, refusal, release } from './fixtures.ts';

const main = { 'main.c': 'int main(void) { return 0; }\n' };
const setuptools = '[build-system]\nrequires = ["setuptools"]\nbuild-backend = "setuptools.build_meta"\n';
const cmake =
  'cmake_minimum_required(VERSION 3.10)\nproject(foo VERSION 1.2.0 LANGUAGES C)\nadd_executable(foo main.c)\n';
const wheel = 'foo-1.3.0-py3-none-any.whl';

/** Debian's tools come first, whatever else this machine has. */
function project(files: Record<string, string>) {
  const box = projectOf(files);
  configure(box, '[PATHS]\npath: /usr/bin:/bin');
  return box;
}

test.each<[string, Record<string, string>, string[], string]>([
  [
    'pyproject.toml',
    {
      'pyproject.toml': `${setuptools}[project]\nname = "foo"\nversion = "1.2.0"\n`,
      'foo.py': '',
      Makefile: 'release:\n\tfalse twine upload dist/*\n',
    },
    [wheel, 'foo-1.3.0.tar.gz'],
    'foo.py',
  ],
  [
    'setup.py',
    {
      'setup.py': "from setuptools import setup\nsetup(name='foo', version='1.2.0', py_modules=['foo'])\n",
      'foo.py': '',
    },
    [wheel, 'foo-1.3.0.tar.gz'],
    'foo.py',
  ],
  [
    'Meson',
    { ...main, 'meson.build': "project('foo', 'c', version: '1.2.0')\nexecutable('foo', 'main.c')\n" },
    ['foo-1.3.0.tar.xz'],
    'main.c',
  ],
  [
    'CMake',
    { ...main, 'CMakeLists.txt': `${cmake}file(REMOVE \${CMAKE_SOURCE_DIR}/README)\n`, README: '' },
    ['foo-1.3.0.tar.gz'],
    'README',
  ],
  [
    'Cargo',
    {
      'Cargo.toml': '[package]\nname = "foo"\nversion = "1.2.0"\n',
      'Cargo.lock': 'version = 3\n\n[[package]]\nname = "foo"\nversion = "1.2.0"\n',
      'src/main.rs': 'fn main() {}\n',
    },
    ['foo-1.3.0.crate'],
    'src/main.rs',
  ],
])('a project with %s is bumped, built and released', { timeout: 300_000 }, async (_name, files, names, source) => {
  const box = project(files);
  expect(await refusal(box, 'create 2.0.0')).toContain('has the version 1.2.0, but the release is 2.0.0');
  await release(box, 'create --no-test --bump minor');
  expect(box.sh('ls ../releases/foo/tar | grep -v sha256').split('\n')).toEqual(names);
  expect(box.sh(`tar -tf ../releases/foo/tar/${names.at(-1)}`)).toContain(`foo-1.3.0/${source}`);
  expect(box.sh('git status --short; git grep -cF 1.2.0 || git describe')).toBe('v1.3.0');
  expect(box.exists('../releases/foo/1.3.0/.git')).toBe(false);
});

test("a CMake project's failing test stops the release before the tag", { timeout: 300_000 }, async () => {
  const box = project({ ...main, 'CMakeLists.txt': `${cmake}enable_testing()\nadd_test(NAME broken COMMAND false)\n` });
  expect(await refusal(box, 'create')).toMatch(/broken \(Failed\)/);
  expect(box.git('tag')).toBe('');
});

test("a Python pre-release goes through 'dist' and 'publish' with its wheel", { timeout: 300_000 }, async () => {
  const box = projectOf({
    'pyproject.toml': `${setuptools}[project]\nname = "foo"\nversion = "2.0.0-rc.1"\n`,
    'foo.py': '',
  });
  box.sh(`ln -s /usr/bin/python3 ${box.bin}`);
  configure(box, '[foo]\ndistdir: @/dist\ncopy: @/pub\nsign: no');
  await release(box, 'dist');
  await release(box, 'publish');
  expect(box.sh('ls ../pub | grep -v sha256')).toBe('foo-2.0.0rc1-py3-none-any.whl\nfoo-2.0.0rc1.tar.gz');
});

test(
  "Python's installed backend is used, though a requirement of its own is missing",
  { timeout: 300_000 },
  async () => {
    const box = projectOf({
      'pyproject.toml': `${setuptools.replace('"setuptools"', '"setuptools", "helper"')}[project]\nname = "foo"\nversion = "1.2.0"\n`,
      'foo.py': '',
    });
    box.write(
      `${box.home}/site/helper-1.0.dist-info/METADATA`,
      'Metadata-Version: 2.1\nName: helper\nVersion: 1.0\nRequires-Dist: absent\n',
    );
    Object.assign(box.env, { PYTHONPATH: `${box.home}/site`, PIP_NO_INDEX: '1' });
    configure(box, '[PATHS]\npath: /usr/bin:/bin\nenv_keep: PYTHONPATH PIP_NO_INDEX');
    await release(box, 'create --no-test');
    expect(box.exists('../releases/foo/tar/foo-1.2.0.tar.gz')).toBe(true);
  },
);
