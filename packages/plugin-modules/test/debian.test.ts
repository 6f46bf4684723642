import fc from 'fast-check';
import { parseFirstParagraph } from '@gbp-ts/core/control';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { aptClient } from '../../plugin-release/test/apt-client.ts';
import { Architectures } from '../src/debian/architecture.ts';
import { meets, readRelations } from '../src/debian/relations.ts';
import { changelog, debianSite, putPackage } from './support/debian.ts';

test('architectures, profiles and versions count as for dpkg', async () => {
  const box = sandbox();
  const start = () => ({ stdout: { toArray: async () => ['amd64\n'] } });
  const architectures = await Architectures.load({ env: {}, start });
  const wildcard = fc.constantFrom(
    ...'amd64 armhf any linux-any any-arm any-i386 hurd-any musl-linux-any any-amd64 x32 linux-amd64'.split(' '),
  );
  const list = fc.tuple(fc.constantFrom('', '!'), fc.uniqueArray(wildcard, { maxLength: 2 }));
  const relation = fc
    .tuple(
      fc.constantFrom('aa', 'bb', 'cc'),
      fc.constantFrom('', ' (>= 1.0)', '(<<1.0)', ' (= 1.0-0)', ' (>> 1.0~1)', ' (<= 1:0)', ' ( > 1.0 )'),
      list.map(([sign, words]) => (words.length > 0 ? ` [${words.map((word) => sign + word).join(' ')}]` : '')),
      fc.constantFrom('', '', ' <!nocheck>', ' <stage1 !nodoc>', ' <stage1> <nocheck>'),
    )
    .map((parts) => parts.join(''));
  const target = fc.constantFrom('amd64', 'armhf', 'armel', 'hurd-i386', 'x32', 'musl-linux-arm64');
  const entry = fc.array(relation, { minLength: 1, maxLength: 2 }).map((each) => each.join(' | '));
  const cases = fc.sample(fc.tuple(entry, target, fc.subarray(['nocheck', 'stage1', 'nodoc'])), {
    seed: 7,
    numRuns: 400,
  });
  const script = `use Dpkg::Deps;
    while (<STDIN>) { chomp; my ($text, $arch, @profiles) = split /\\t/;
      my $facts = Dpkg::Deps::KnownFacts->new; $facts->add_installed_package('aa', '1.0', $arch, 'no');
      $facts->add_provided_package('bb', undef, undef, 'aa');
      my $all = deps_parse($text, build_dep => 1, reduce_restrictions => 1, host_arch => $arch, build_arch => $arch, build_profiles => \\@profiles);
      print $all->is_empty ? "dropped\\n" : $all->get_evaluation($facts) ? "met\\n" : "unmet\\n"; }`;
  const versions = { aa: '1.0', bb: undefined };

  const { stdout } = await box.run('perl', ['-e', script], {
    input: cases.map((each) => `${each.flat().join('\t')}\n`).join(''),
  });

  const ours = cases.map(([text, architecture, profiles]) => {
    const [entry] = readRelations(parseFirstParagraph(`F: ${text}`), 'F', { architecture, profiles, architectures });
    return entry
      ? entry.some((each) => each.name in versions && meets(each, versions[each.name]))
        ? 'met'
        : 'unmet'
      : 'dropped';
  });
  const labelled = (answers: string[]) => cases.map((each, index) => `${each.join(' ')}: ${answers[index]}`);
  expect(labelled(ours)).toEqual(labelled(stdout.split('\n')));
});

test('a package needs the modules that meet its build dependencies, and a cycle is named', async () => {
  const made = debianSite({ profiles: 'nocheck' });
  const { box, json, configure } = made;
  putPackage(made, 'base', {
    binaries: { 'libbase-dev': 'Depends: data, ${misc:Depends}\nProvides: api (= ${binary:Version})' },
  });
  for (const name of ['data', 'old', 'tester']) putPackage(made, name);
  putPackage(made, 'hurd', { binaries: { hurd: 'Architecture: hurd-any' } });
  putPackage(made, 'app', {
    buildDepends: 'make, app, old (>= 2) | api (>= 1), tester <!nocheck>, hurd,\nBuild-Depends-Indep: old (>> 1.0)',
  });
  box.sh('mkdir src/build-area; git init -q src/empty');
  const needs = async () =>
    Object.fromEntries((await json('graph', 'app')).modules.map(({ id, needs }) => [id, needs]));

  expect(await needs()).toEqual({ 'debian#app': ['debian#base', 'debian#data'], 'debian#base': [], 'debian#data': [] });
  expect((await box.gbp('module', 'graph', 'app')).stderr).toContain(
    'app needs old (>> 1.0), but the module old is at 1.0',
  );

  putPackage(made, 'data', { buildDepends: 'app' });
  putPackage(made, 'base', { buildDepends: 'data', binaries: { 'libbase-dev': 'Provides: api (= 1)' } });
  expect((await box.gbpFails('module', 'graph', 'app')).stderr).toContain(
    'cycle: debian#app -> debian#base -> debian#data -> debian#app',
  );
  configure('data', { fromapt: 'app' });
  expect(await needs()).toMatchObject({ 'debian#data': [] });
});

test('packaging is found on a branch named debian, and a checkout that is left out is named', async () => {
  const made = debianSite();
  const { box, configure } = made;
  for (const [name, branch] of Object.entries({ usual: 'debian', odd: 'packaging' })) {
    putPackage(made, name);
    box.sh(`cd src/${name}; git branch ${branch}; git rm -qr debian; git commit -qm Upstream`);
  }

  const { stdout, stderr } = await box.gbp('module', 'status');

  expect(stdout).toMatch(/^MODULE.*\nusual +1\.0 +debian .*\n?$/);
  expect(stderr).toMatch(/The checkout odd is left out.*gitbranch/);
  configure('odd', {});
  expect((await box.gbp('module', 'status')).stderr).toBe('');
});

test('what changed is built in order, with higher versions, and --keep-going goes round a failure', async () => {
  const made = debianSite({ publish_to: 'apt $BOX/apt sign=no' });
  const { box, builds, json } = made;
  putPackage(made, 'base');
  putPackage(made, 'left', { buildDepends: 'base' });
  putPackage(made, 'app', { buildDepends: 'left' });
  const all = ['release', '--all', '--name=Plum'];
  const before = made.snapshot();
  expect((await box.gbp('module', ...all, '--dry-run')).output).toMatch(
    /Would build the Debian package app 1.0[^]*Would add/,
  );
  expect(made.snapshot()).toBe(before);

  await box.gbp('module', ...all);
  expect(builds()).toEqual(['base', 'left', 'app']);
  expect(box.sh('cat repo/debian/app/*/release-report.html')).toContain('app 1.0');

  putPackage(made, 'left', { buildDepends: 'base', files: { fail: '' } });
  putPackage(made, 'tool');
  putPackage(made, 'typo', { buildDepends: 'a b' });
  const { stdout, stderr } = await box.gbpFails('module', ...all, '--keep-going', '--jobs=2');
  expect(builds().sort()).toEqual(['left', 'tool']);
  expect(stdout).toMatch(/Output of the build of left:\s+Compiling left/);
  expect(stderr).not.toContain('.results');
  expect(stdout.slice(stdout.indexOf('MODULE'))).toMatch(
    /typo +failed .*'a b'.*\nbase +unchanged +1.0\nleft +failed .*\napp +skipped +it needs left, which failed\ntool +built +1.0\n$/,
  );

  box.sh('rm -rf src/typo; git -C src/left rm -q fail; git -C src/left commit -qm Mend');
  const { modules } = await json(...all);
  expect(builds()).toEqual(['left', 'app']);
  const { version } = modules.find(({ module }) => module === 'app');
  expect(version).toMatch(/^1\.0\+build\d{14}$/);
  expect(box.sh('git -C src/app status --porcelain; git -C src/app rev-list --count HEAD')).toBe('1');
  const apt = aptClient(box, box.path('apt'));
  box.sh(`sed -i '2d; s/signed-by=[^]]*/trusted=yes/' ${box.root}/client/etc/apt/sources.list`);
  expect(apt('apt-get -qq install app >/dev/null; cat usr/share/app/given')).toBe(
    `base_1.0_all.deb\nleft_${version}_all.deb`,
  );

  await box.gbp('module', 'integrate', '--all');
  expect(builds()).toEqual([]);
  expect(box.sh('ls apt/dists | xargs')).toBe('stable stable-integration');

  putPackage(made, 'app', { version: '1.0ubuntu1' });
  expect((await box.gbp('module', ...all)).stderr).toContain(`app 1.0ubuntu1 is not above its last build, ${version}`);
});

test('a remote package with upstream sources is built from its Debian branch by the real dpkg-buildpackage', async () => {
  const made = debianSite({ checkouts: '', builder: 'dpkg-buildpackage -S -d -nc -us -uc' });
  const { box, configure, json } = made;
  box.sh(
    'git init -q src/foo; cd src/foo; echo one >README; git add .; git commit -qm Up; git tag upstream/1.0; git checkout -qb debian/latest',
  );
  putPackage(made, 'foo', { version: '1:1.0-1', files: { 'debian/rules': '#!/usr/bin/make -f\n' } });
  box.git('-C', 'src/foo', 'checkout', '-q', 'master');
  configure('foo', { giturl: `file://${box.path('src/foo')}` });
  const files = async () => (await json('show', 'foo')).artifacts.map(({ file }) => file);

  await box.gbp('module', 'release', 'foo', '--name=Plum');
  expect(await files()).toEqual(expect.arrayContaining(['foo_1.0-1.dsc', 'foo_1.0.orig.tar.gz']));
  expect((await json('status')).modules).toMatchObject([
    { version: '1:1.0-1', branch: 'debian/latest', unreleased: 0, needsBuild: false },
  ]);
  expect((await json('integrate', 'foo')).modules[0].version).toMatch(/^1:1\.0-1\+build\d+$/);
});

test('status shows versions, unreleased commits and remotes, and goes on past a broken package', async () => {
  const made = debianSite();
  const { box, json, module } = made;
  putPackage(made, 'base');
  box.sh(
    'git -C src/base tag debian/1.0; mv src/base origin; git clone -q origin src/base; git -C origin commit -qm Theirs --allow-empty',
  );
  putPackage(made, 'base', { version: '1.1' });
  box.git('-C', 'src/base', 'fetch', '-q');
  module('plain');

  expect((await json('status')).modules).toMatchObject([
    {
      module: 'base',
      version: '1.1',
      unreleased: 1,
      remote: { name: 'origin/master', ahead: 1, behind: 1 },
      needsBuild: true,
    },
    { module: 'plain', kind: 'ivy', version: null, branch: 'master', unreleased: 1, remote: null, change: 'it is new' },
  ]);
  putPackage(made, 'broken', { files: { 'debian/changelog': changelog('broken', '1 0') } });
  const { stdout } = await box.gbpFails('module', 'status');
  expect(stdout).toMatch(
    /base +1.1 +master +1 +origin\/master: 1 ahead, 1 behind +yes: it is new\nbroken .* error: .*changelog:1/,
  );
});
