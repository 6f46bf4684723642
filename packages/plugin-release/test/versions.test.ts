import { describe, expect, test } from 'vitest';
import { namesVersion, parseReleasedFile, withoutVersion } from '../src/formats/tarball-names.ts';
import { declarationsIn } from '../src/version/declared.ts';
import { isPrerelease, levelOfCommits, raise } from '../src/version/forms.ts';
import { commit, configure, mailer, project, projectOf, refusal, release, withOrigin } from './fixtures.ts';

test.each<[Record<string, string>, string[]]>([
  [{ 'package.json': '{"engines": {"version": "9"}, "name": "version",\n"version": "1.2.0"}' }, ['package.json']],
  [
    {
      'package.json': '{"version": "1.2.0"}',
      'package-lock.json':
        '{"version": "1.2.0", "packages": {"": {"version": "1.2.0"}, "node_modules/a": {"version": "1.2.0"}}}',
    },
    ['package.json', 'package-lock.json', 'package-lock.json'],
  ],
  [
    {
      'pyproject.toml': '\xef\xbb\xbf[project]\r\nname = "foo"\r\nversion = "1.2.0" # now\r\n[tool.x]\r\nversion = "9"',
    },
    ['pyproject.toml'],
  ],
  [{ 'pyproject.toml': '[tool.poetry]\nversion = "0.0.0"\n' }, []],
  [{ 'pyproject.toml': '[tool.hatch.version]\npath = "a/b.py"', 'a/b.py': "__version__: str = '1.2.0'\n" }, ['a/b.py']],
  [
    { 'pyproject.toml': '[project]\nname = "Foo-Bar"', 'src/foo_bar/__init__.py': '__version__ = "1.2.0"\n' },
    ['src/foo_bar/__init__.py'],
  ],
  [
    { 'setup.cfg': '[metadata]\nversion = attr: foo.VERSION\n', 'foo.py': 'VERSION = "1.2.0"\nother = 1\n' },
    ['foo.py'],
  ],
  [
    {
      'pyproject.toml': '[project]\nname = "foo"',
      'foo/__init__.py': 'from .core import (\n  a,\n)\nfrom .data import (\n  b,\n  __version__,\n)\n',
      'foo/data.py': '__version__ = "1.2.0"\n',
    },
    ['foo/data.py'],
  ],
  [{ 'setup.cfg': '[metadata]\nversion = 1.2.0\n' }, ['setup.cfg']],
  [{ 'setup.py': "# setup(version='9')\nsetup(name=f('x'),\n  version='1.2.0',\n)" }, ['setup.py']],
  [{ 'setup.py': "setup(version='1.2.' + patch)" }, []],
  [{ 'setup.py': "setup(name='foo', use_scm_version=True)", 'foo.py': "__version__ = '0.1'" }, []],
  [{ 'meson.build': "project('foo', meson_version: '0.50', # version: '9'\n version : '1.2.0')" }, ['meson.build']],
  [{ 'meson.build': "project('foo')\ndependency('x', version: '9')" }, []],
  [{ 'meson.build': "project('foo', version: files('V'))", V: '1.2.0\n' }, ['V']],
  [{ 'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.5)\nPROJECT (foo\n  VERSION 1.2.0)' }, ['CMakeLists.txt']],
  [{ 'CMakeLists.txt': 'set(V "1.2.0")\nproject(foo VERSION ${V})' }, ['CMakeLists.txt']],
  [{ 'CMakeLists.txt': 'project(foo VERSION 1.${MINOR})' }, []],
  [
    {
      'Cargo.toml':
        '[workspace.package]\nversion = "1.2.0"\n[dependencies.a]\nversion = "9"\n[workspace.dependencies]\nb = { version = "=1.2.0", path = "b" }\nc = { version = "1.2.0" }',
      'Cargo.lock':
        '[[package]]\nname = "a"\nversion = "1.2.0"\nsource = "x"\n\n[[package]]\nname = "b"\nversion = "1.2.0"\n',
    },
    ['Cargo.toml', 'Cargo.lock', 'Cargo.toml'],
  ],
  [{ 'configure.ac': 'AC_INIT([foo], [1.2.0], [a@example.org])' }, ['configure.ac']],
  [{ 'configure.ac': 'AC_INIT([foo], m4_esyscmd([x 1.0]))' }, []],
  [{ 'Makefile.PL': "VERSION_FROM => 'lib/A.pm'", 'lib/A.pm': "our $VERSION = '1.2.0';" }, ['lib/A.pm']],
])('the version in %j', (files, places) => {
  const found = declarationsIn({ has: (name) => name in files, read: (name) => files[name] ?? '' }, {});
  expect(found.map(({ file, version, offset }) => [file, version, files[file].slice(offset, offset + 5)])).toEqual(
    places.map((file) => [file, '1.2.0', '1.2.0']),
  );
});

const numbers = 'set(FOO_VERSION_MAJOR 1)\nset (FOO_VERSION_MINOR "9")\nset(FOO_VERSION_PATCH 0)\n';
const joined = '${FOO_VERSION_MAJOR}.${FOO_VERSION_MINOR}.${FOO_VERSION_PATCH}';

test.each([
  ['CMakeLists.txt', `${numbers}project(foo VERSION ${joined})`, 'cmake'],
  ['CMakeLists.txt', `${numbers}set(V "${joined}")\nproject(foo VERSION "\${V}")`, 'cmake'],
  ['CMakeLists.txt', `${numbers}set(FOO_VERSION_PATCH \${N})\nproject(foo VERSION ${joined})`, undefined],
  ['CMakeLists.txt', 'set(V 1.9.0)\nset(V ${FROM_GIT})\nproject(foo VERSION ${V})', undefined],
  ['CMakeLists.txt', `project(foo C)\n${numbers}`, undefined],
  ['CMakeLists.txt', 'project(foo C)\nset(FOO_VERSION 1.9.0)', undefined],
  ['configure.ac', 'm4_define([A], 1)\nm4_define([B], [9])\nm4_define([C], 0)\nAC_INIT([foo], [A.B.C])', 'autoconf'],
])('a version in variables: %s with %j', (file, text, system) => {
  const [found] = declarationsIn({ has: (name) => name === file, read: (name) => (name === file ? text : '') }, {});
  expect([found.version, found.system]).toEqual(['1.9.0', system]);
});

const backend = (name: string) => `[build-system]\nbuild-backend = "${name}"\n[project]\nname = "foo"\n`;
const module = { 'foo.py': '__version__ = "1.2.0"\n' };

test.each<[Record<string, string>, boolean]>([
  [{ ...module, 'setup.py': 'setup(name="foo", version=foo.__version__)' }, true],
  [{ ...module, 'setup.py': 'from foo import __version__\nsetup(version=__version__)' }, true],
  [{ ...module, 'setup.py': 'setup(name="foo", version=find())' }, false],
  [{ ...module, 'pyproject.toml': backend('flit_core.buildapi') }, true],
  [{ 'setup.py': 'version = "1.2.0"\nsetup(\n  version=version,\n)' }, true],
  [{ 'setup.py': 'version = "1.2.0"\nif dev:\n  version += ".dev"\nsetup(version=version)' }, false],
  [{ 'pyproject.toml': backend('mesonpy'), 'meson.build': "project('foo', version: '1.2.0')" }, false],
  [{ 'pyproject.toml': backend('maturin'), 'Cargo.toml': '[package]\nname = "foo"\nversion = "1.2.0"' }, false],
])("whether Python's build is certain to take the version in %j", (files, isCertain) => {
  const sources = { has: (name) => name in files, read: (name) => files[name] ?? '' };
  const [found] = declarationsIn(sources, { system: 'python' });
  expect([found.version, found.system === 'python']).toEqual(['1.2.0', isCertain]);
});

test('versions are raised, ranked and found in names', () => {
  const raised = [
    raise('1.2.3', 'major'),
    raise('1.4', 'patch'),
    raise('1.09', 'minor'),
    raise('3.0.0-rc.1', 'minor'),
    raise('1.2.1rc1', 'minor'),
  ];
  expect(raised).toEqual(['2.0.0', '1.4.1', '1.10', '3.0.0', '1.3.0']);
  expect(['3.0.0-rc.1', '1.0b2', '1.0~x', '1.0.0-next', '1.0b', '1.0.post1'].map(isPrerelease)).toEqual([
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
  const commits = [['docs: a'], ['fix(x): a'], ['fix: a', 'feat: b'], ['chore!: a'], ['fix: a\n\nBREAKING CHANGE: b']];
  expect(commits.map(levelOfCommits)).toEqual([undefined, 'patch', 'minor', 'major', 'major']);
  expect(
    ['foo-1.0.tgz', 'foo_1.0-1_all.deb', 'foo-1.0.3.tgz', 'foo-11.0.tgz'].map((name) => namesVersion(name, '1.0')),
  ).toEqual([true, true, false, false]);
  expect(namesVersion('foo-2.3.0.dev0.tar.gz', '2.3.0.dev')).toBe(true);
  expect(namesVersion('foo-3.0.0b1.tar.gz', '3.0.0-beta.1')).toBe(true);
  expect(namesVersion('foo-2024.7.4.tar.gz', '2024.07.04')).toBe(true);
  expect(withoutVersion('foo-2024.7.4.tar.gz', '2024.07.04')).toBe('foo.tar.gz');
  const names = ['foo_bar-1.0-py3-none-any.whl', 'Foo-Bar-1.0-sources.jar.asc', 'Foo-Bar-1.0.crate'];
  expect(names.map((name) => parseReleasedFile('Foo-Bar', name)?.version)).toEqual(['1.0', '1.0', '1.0']);
});

describe('--bump', () => {
  test('commits the version once, after the checks, and reads the commits', async () => {
    const box = projectOf({ VERSION: '1.2.0\r\n', 'build.sh': 'false' });
    box.git('tag', 'v1.2.0');
    configure(box, '[foo]\nbuild: sh build.sh');
    expect(await refusal(box, 'create --bump auto')).toContain('[nothing-to-bump]');
    box.git('commit', '--allow-empty', '-qm', 'feat: more');
    const before = box.snapshot();
    expect((await release(box, 'create --bump auto --dry-run')).output).toMatch(/Would commit VERSION[^]*as v1\.3\.0/);
    expect(await refusal(box, 'create --bump auto --push')).toContain('[nowhere-to-push]');
    expect(await refusal(box, 'create --bump minor 1.3.0')).toContain('leave out 1.3.0');
    expect(box.snapshot()).toBe(before);
    await refusal(box, 'create --bump auto');
    commit(box, { 'build.sh': 'true' });
    await release(box, 'create --bump auto');
    expect([box.read('VERSION'), box.git('describe')]).toEqual(['1.3.0\r\n', 'v1.3.0']);
    box.write('VERSION', '1.3.0\nmine');
    expect(await refusal(box, 'create --bump patch')).toContain('[bump-over-changes]');
  });

  test('writes through a link, and its advice pushes the commit too', async () => {
    const box = projectOf({
      foo: module['foo.py'],
      'setup.py': 'from foo import __version__\nsetup(version=__version__)',
    });
    box.sh('ln -s foo foo.py; git add .; git commit -qm Link');
    configure(withOrigin(box), '[foo]\nbuild: true');
    box.sh(/To push it: (.*)/.exec((await release(box, 'create --bump patch')).stdout)[1]);
    expect(box.sh('readlink foo.py; cd ../origin.git; git describe; git show HEAD:foo')).toBe(
      'foo\nv1.2.1\n__version__ = "1.2.1"',
    );
  });

  test('writes each number to its variable, and names the files that keep the old version', async () => {
    const box = projectOf({
      'CMakeLists.txt': `${numbers}project(foo VERSION ${joined})`,
      'src/foo.h': '#define FOO_VERSION "1.9.0"\n',
      'src/parts.h': '#define FOO_MAJOR_VERSION 1\n#define FOO_MINOR_VERSION 9\n#define FOO_PATCH_VERSION 0\n',
      'src/other.h': '#define BAR_VERSION_MAJOR 1\n#define BAR_VERSION_MINOR 9\n#define BAR_VERSION_PATCH 04\n',
      NEWS: 'Version 1.9.0\n',
      README: 'This has worked since version 1.9.0 came out.\n',
    });
    configure(box, '[foo]\nbuild: true');
    expect((await release(box, 'create --bump minor')).stderr).toContain(
      'in src/foo.h, src/parts.h, so 1.9.0 stays there',
    );
    expect(box.read('CMakeLists.txt')).toContain(numbers.replace('9', '10'));
    commit(box, { 'CMakeLists.txt': 'set(A 2)\nset(B 0)\nproject(foo VERSION ${A}.${B})' });
    expect(await refusal(box, 'create --bump patch')).toContain('none for the last of 2.0.1');
  });
});

test('the declared version is proposed, and another is refused before anything is built', async () => {
  const box = projectOf({ 'package.json': '{"name": "foo", "version": "2.5.0"}' });
  expect((await release(box, 'create --dry-run')).output).toContain('as v2.5.0');
  expect(await refusal(box, 'create v2.5.0')).toContain("Leave out the 'v'");
  expect(await refusal(box, 'create 2.6.0')).toMatch(/^(?![^]*test-build)[^]*package.json has the version 2.5.0/);
});

test('a declared version that is out is not passed over for one that the build would refuse', async () => {
  const box = projectOf({ ...module, 'setup.py': 'setup(name="foo", version=find())', foo: '' });
  box.sh('git tag v1.2.0; git commit -qm More --allow-empty');
  expect(await refusal(box, 'create --dry-run')).toContain('as --bump patch does');
});

test('neither an older version nor a pre-release becomes the latest', async () => {
  const box = project();
  box.sh('mkdir -p ../rel/foo');
  configure(box, '[foo]\nreldir: @/rel\ncopy: @/pub\nversions: @/versions');
  await release(box, 'create --no-test 3.0.0-rc.1');
  await release(box, 'create --no-test 2.0');
  expect((await release(box, 'create --no-test 1.0.1')).stderr).toContain('2.0 is published and stays the latest');
  expect(box.sh('readlink ../rel/foo/latest ../pub/foo.tar.gz; cut -c-8 ../versions')).toBe(
    '2.0\nfoo-2.0.tar.gz\nfoo  2.0',
  );
});

test('a clone is told when it is behind, and its tag is pushed or said not to be', async () => {
  const box = withOrigin(project());
  const { stdout } = await release(box, 'create --no-test 1.0');
  box.sh(/To push it: (.*)/.exec(stdout)[1]);
  commit(box, { later: '' });
  await release(box, 'create --no-test --push 1.1');
  expect(box.sh('cd ../origin.git; git tag; git describe master')).toBe('v1.0\nv1.1\nv1.1');
  box.sh('git clone -q ../origin.git ../other; cd ../other; git commit -qm Theirs --allow-empty; git push -q');
  expect((await release(box, 'create --dry-run --push 1.2')).stderr).toContain("'master' is behind origin/master");
  commit(box, { last: '' });
  expect(await refusal(box, 'create --push 1.2')).toContain('[release-branch-diverged]');
  expect(box.git('tag')).toBe('v1.0\nv1.1');
});

test.each([
  ['1.9 1.10 1.11', '1.12'],
  ['v0.3 0.9 1.11', '1.12'],
  ['1.9 1.10 v1.11', 'v1.12'],
  ['release-1.11', 'release-1.12'],
  ['Foo-1.10 Foo-1.11', 'Foo-1.12'],
  ['v1.10 v1.11 2019.1', 'v1.12'],
  ['v1.11 plugin-3.0 plugin-3.1 upstream/4.0', 'v1.12'],
])('after the tags %s comes %s', async (tags, next) => {
  const box = projectOf({ README: '' });
  box.sh(`for tag in ${tags}; do git tag $tag; done`);
  expect((await release(box, 'create --dry-run')).output).toContain(` as ${next}\n`);
});

test("a tag without 'v' bounds the notes, and its version does not go out again", async () => {
  const box = projectOf({
    ...module,
    'setup.py': 'setup(name="foo", version=foo.__version__)',
    NEWS: '# 1.2.0\n- Old',
  });
  box.sh('git tag 1.2.0; git commit -qm Recent --allow-empty');
  expect(await refusal(box, 'create --dry-run')).toContain("The tag '1.2.0'");
  const mails = mailer(box);
  configure(box, '[foo]\nbuild: true\nmailto: a@example.org\nmailprg: mailer');
  await release(box, 'create 1.2.1');
  expect([box.git('describe'), mails().match(/^- .*/gm)]).toEqual(['1.2.1', ['- Recent']]);
});

test('a release that failed its test build does not hold on to a version that the sources have left', async () => {
  const box = projectOf({ 'package.json': '{"name": "foo", "version": "2.5.0", "scripts": {"prepack": "false"}}' });
  expect(await refusal(box, 'create')).toContain('[release-build-failed]');
  commit(box, { 'package.json': '{"name": "foo", "version": "2.6.0"}' });
  expect((await release(box, 'create --dry-run')).output).toContain('as v2.6.0');
});

test('tags of an unknown form are pointed out, and a version of one number is raised twice', async () => {
  const box = projectOf({ VERSION: '62\n' });
  box.git('tag', 'libfoo-6.1');
  expect((await release(box, 'create --dry-run')).stderr).toContain("add 'tagformat: libfoo-%(version)s' to [foo]");
  box.git('tag', 'r62');
  expect((await release(box, 'create --bump major')).stderr).toBe('');
  await release(box, 'create --bump major');
  expect(box.git('describe')).toBe('r64');
});
