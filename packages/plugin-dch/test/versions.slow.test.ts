import { expect, test } from 'vitest';
import { backportsTarget } from '../src/settings/distributions.ts';
import { nextVersion } from '../src/version/increment.ts';
import { changed, changes, heading, importUpstream, one, refusal, two, version } from './support.ts';

const versions = [
  '1.0-9',
  '1:1.0',
  '0.9+nmu1',
  '1.0-2.1',
  '1.0-09~',
  '1.0-1az',
  '1-1~bpo11+1',
  '1-1build2',
  '1-0ubuntu1.1',
  '1-1~acme9',
];
const kinds = [
  undefined,
  'nmu',
  'qa',
  'team',
  'bpo',
  'security',
  'local',
  'stable',
  'lts',
  'bin-nmu',
  'rebuild',
] as const;
const increments = versions.flatMap((from, row) =>
  // Each kind meets half of the versions under each vendor. debchange turns the NMU of 1.0-1az into 1.0-10.1.
  kinds
    .filter((kind) => !(from.endsWith('az') && (kind === 'nmu' || kind === 'security')))
    .map((kind, column) => ({ from, kind, vendor: (row + column) % 2 ? 'Ubuntu' : 'Debian' })),
);

test('increments agree with debchange', () => {
  const box = changed([]);
  const script = increments.map(({ from, kind, vendor }) => {
    const flag = kind === 'local' ? '--local=~acme' : `--${kind ?? 'increment'}`;
    return `git show HEAD:debian/changelog | sed '1s/1.0-1/${from}/' >debian/changelog
      debchange --no-auto-nmu --vendor ${vendor} ${flag} x; sed -n '1s/.*(\\(.*\\)).*/\\1/p' debian/changelog`;
  });
  const ours = increments.map(({ from, kind, vendor }) =>
    nextVersion(from, {
      request: kind && { kind, value: '~acme' },
      ubuntu: vendor === 'Ubuntu',
      upstream: false,
      backportsTo: () => backportsTarget().version,
    }),
  );
  expect(ours).toEqual(box.sh(script.join('\n')).split('\n'));
});

test.for([
  ['--nmu', '1.0-1.1', 'Non-maintainer upload.'],
  ['--qa', '1.0-2', 'QA upload.'],
  ['--team', '1.0-2', 'Team upload.'],
  ['--security', '1.0-1.1', 'Non-maintainer upload by the Security Team.'],
  ['--local=+acme', '1.0-1+acme1', 'Fix the build'],
  ['--dch-opt=-lppa', '1.0-1ppa1', 'Fix the build'],
  ['--dch-opt=-bv0.9-1', '0.9-1', 'Fix the build'],
  ['--dch-opt=--sec', '1.0-1.1', 'Non-maintainer upload by the Security Team.'],
  ['--dch-opt=--vendor=Ubuntu', '1.0-1ubuntu1', 'Fix the build'],
])('%s opens %s', async ([option, expected, note]) => {
  const box = changed();
  await box.gbp('dch', option);
  expect([version(box), changes(box)[0]]).toEqual([expected, `  * ${note}`]);
});

test('--auto-nmu makes an NMU of the upload of somebody who is no maintainer', async () => {
  const box = changed();
  const versionWith = async (...options: string[]) => {
    const { stdout } = await box.gbp('dch', '--dry-run', '--json', ...options.map((each) => `--dch-opt=${each}`));
    return JSON.parse(stdout).version;
  };
  expect(await versionWith('--auto-nmu', '--empty', '-cdebian/changelog')).toBe('1.0-2');
  Object.assign(box.env, { DEBFULLNAME: 'Dev One', DEBEMAIL: 'one@example.org' });
  expect([await versionWith('--auto-nmu'), await versionWith('--noauto-nmu')]).toEqual(['1.0-1.1', '1.0-2']);
  box.sh(`sed -i '/^Maintainer/a Uploaders: ${two},\\n ${one}' debian/control`);
  expect(await versionWith('--auto-nmu')).toBe('1.0-2');
});

test('a backport is released to its suite', async () => {
  const box = changed();
  const { version: release, name } = backportsTarget();
  await box.gbp('dch', '--bpo', '--release');
  expect(heading(box)).toBe(`foo (1.0-1~bpo${release}+1) ${name}-backports; urgency=medium`);
});

test('an unreleased entry follows an import, with its epoch', async () => {
  const box = changed(['A'], { version: '2:1.0-1' });
  await box.gbp('dch', '--commit');
  importUpstream(box, '1.1');
  await box.gbp('dch');
  expect([version(box), ...changes(box)]).toEqual(['2:1.1-1', '  * A', '  * New upstream version 1.1']);
});

test('the upstream version comes from the named branch and tags, and not in a native package', async () => {
  const box = changed([]);
  importUpstream(box, '1.1');
  box.sh('git branch -m upstream theirs; git tag -am Release v1.2 theirs');
  const args = ['dch', '--upstream-branch=theirs', '--upstream-tag=v%(version)s'];
  await box.gbp(...args);
  expect(version(box)).toBe('1.2-1');
  box.sh('git checkout debian/changelog; echo "3.0 (native)" >debian/source/format');
  await box.gbp(...args);
  expect(version(box)).toBe('1.0-2');
});

test('an import is followed with a remote, a stale or no upstream branch', async () => {
  const box = changed([]);
  importUpstream(box, '1.1');
  box.git('clone', '-q', '.', '../fresh');
  box.cd('../fresh');
  const steps = ['true', 'git branch upstream upstream/1.0', 'git branch -D upstream; git remote remove origin'];
  for (const step of steps) {
    box.sh(`git checkout debian/changelog; ${step}`);
    await box.gbp('dch');
    expect(version(box), step).toBe('1.1-1');
  }
});

test('a tag that no upstream branch holds sets no version, and the warning says how to make it', async () => {
  const box = changed([]);
  importUpstream(box, '1.1');
  box.sh('git branch -f upstream upstream/1.0');
  const { stderr } = await box.gbp('dch');
  expect(version(box)).toBe('1.0-2');
  box.sh(/'(git branch .*?)'/.exec(stderr)[1]);
  await box.gbp('dch');
  expect(version(box)).toBe('1.1-1');
});

test("the packager's own tag is no upstream release, although it has that format", async () => {
  const box = changed();
  box.sh('git tag -am Upstream v1.0 upstream; git tag -am "Our product" v8.0');
  await box.gbp('dch', '--upstream-tag=v%(version)s');
  expect(version(box)).toBe('1.0-2');
});

test("a higher tag that lies behind the packaged release, or is not on upstream's line, is no new version", async () => {
  const box = changed([]);
  importUpstream(box, '1.1');
  box.sh(`sed -i 1s/1.0-1/1.1-1/ debian/changelog; git commit -qam Release
    git tag -am Old upstream/3.4 upstream/1.0^{}; git branch -f upstream upstream/3.4
    other=$(git commit-tree -m 'Another project' HEAD^{tree}); git tag upstream/7 $other
    git merge -q --allow-unrelated-histories -m Vendor $other`);
  await box.gbp('dch');
  expect(version(box)).toBe('1.1-2');
});

test("debchange's --bin-nmu marks the entry, and --fromdirname reads the directory's name", async () => {
  const box = changed();
  await box.gbp('dch', '--dch-opt=--bin-nmu');
  expect(heading(box)).toBe('foo (1.0-1+b1) UNRELEASED; urgency=medium, binary-only=yes');
  box.sh('git checkout debian/changelog; mv ../foo ../foo-2.0');
  box.cd('../foo-2.0');
  await box.gbp('dch', '--dch-opt=-d');
  expect(version(box)).toBe('2.0-1');
});

test('--entry adds a bullet once, with no commit too', async () => {
  const box = changed([]);
  await box.gbp('dch', '--entry=Drop a patch');
  await box.gbp('dch', '--entry=Drop a patch', '--entry=Refresh another');
  expect([version(box), ...changes(box)]).toEqual(['1.0-2', '  * Drop a patch', '  * Refresh another']);
});

test('a first changelog takes its version from the upstream tag or from --new-version', async () => {
  const box = changed([]);
  box.sh('git rm -q debian/changelog; git commit -q --amend --no-edit; git tag -d debian/1.0-1');
  await box.gbp('dch');
  expect(heading(box)).toBe('foo (1.0-1) UNRELEASED; urgency=medium');
  expect(changes(box).slice(1)).toEqual(['  * New upstream version 1.0', '  * Add the packaging']);
  box.sh('rm debian/changelog; git tag -d upstream/1.0');
  expect((await box.gbp('dch')).stderr).toContain('so it is 0.0-1');
  box.sh('rm debian/changelog');
  await box.gbp('dch', '-N', '0.1', '--commit');
  expect(box.sh('git status --short; dpkg-parsechangelog -S Version')).toBe('0.1');
});

test('a lower version needs leave', async () => {
  const box = changed();
  expect(await refusal(box, '-N', '0.9-1')).toContain('less than');
  await box.gbp('dch', '-N', '0.9-1', '--dch-opt=-b');
  box.write(`${box.home}/.devscripts`, 'DEBCHANGE_LOWER_VERSION_PATTERN="~old\\d"\n');
  await box.gbp('dch', '-N', '0.9-1~old1');
  expect(version(box)).toBe('0.9-1~old1');
});

test.for([
  [['--nmu', '--bpo'], "combine '--bpo' and '--nmu'"],
  [['--team', '-N', '2-1'], "combine '--new-version' and '--team'"],
  [['-S', '-R'], "combine '--snapshot' and '--release'"],
  [['--auto', '--since=HEAD^'], "combine '--since' and '--auto'"],
  [['--dch-opt=-lx', '--nmu'], "combine '--nmu' and '--local'"],
  [['--dch-opt=-d'], 'needs a directory named foo-VERSION'],
  [['-N', '1) x; urgency=low'], 'not a Debian version'],
  [['--local=a b'], 'not a Debian version'],
  [['-D', 'sid; urgency=high'], 'cannot be the name of a distribution'],
  [['--dch-opt=--news'], "'--news' is not supported"],
  [['--dch-opt=--urgency=soon'], 'takes one of'],
  [['--dch-opt=--date=soon'], "--date cannot be 'soon'"],
  [['--ignore-regex=(a'], "--ignore-regex: cannot use the pattern '(a'"],
  [['--commit', '--commit-msg=%(name)s'], "Cannot fill '%(name)s'"],
] as const)('%j is refused', async ([args, message]) => {
  expect(await refusal(changed(), ...args)).toContain(message);
});

test('an unknown distribution gets a warning unless it is forced', async () => {
  const box = changed();
  expect((await box.gbp('dch', '-D', 'acme')).stderr).toContain("'acme', which is not a known one");
  expect((await box.gbp('dch', '-D', 'acme-two', '--force-distribution')).stderr).toBe('');
  expect((await box.gbp('dch', '-D', 'bookworm-backports', '-U', 'high')).stderr).toBe('');
  expect(heading(box)).toBe('foo (1.0-2) bookworm-backports; urgency=high');
});

test("debchange's distribution and urgency apply to one entry, of a snapshot too", async () => {
  const box = changed(['A', 'B']);
  await box.gbp('dch', '-S', '--dch-opt=-Dexperimental', '--dch-opt=--urgency', '--dch-opt=low');
  await box.gbp('dch', '-R');
  expect([heading(box), ...changes(box)]).toEqual(['foo (1.0-2) experimental; urgency=low', '  * A', '  * B']);
});
