import { expect, test } from 'vitest';
import { createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

const addPatch = `mkdir debian/patches; echo patched >>foo; git diff foo >debian/patches/fix.patch; git checkout -q foo
  echo fix.patch >debian/patches/series`;
const commit = 'git add -A; git commit -qm Change';
const configure = (lines: string) => `printf '[DEFAULT]\\n${lines}\\n' >.git/gbp.conf`;

/** The warnings and problems, one to a line, each with its topic and remedy. */
async function complaints(box: Sandbox) {
  const { exitCode, stdout, stderr } = await box.run('gbp', ['doctor', '--json']);
  expect(stderr).toBe('');
  const findings = JSON.parse(stdout).filter(({ level }) => level !== 'ok');
  expect(exitCode).toBe(findings.some(({ level }) => level === 'problem') ? 1 : 0);
  return findings.map(({ topic, level, message, remedy }) =>
    `${topic} ${level}: ${message} ${remedy}`.replaceAll('\n', ' '),
  );
}

test('a sound package gets a clean report, and nothing changes', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`${addPatch}; ${commit}; git tag -f debian/1.0-1; ${configure('prebuild = touch ran')}`);
  const state = () => box.snapshot() + box.sh('ls -A .. .git; git count-objects');
  const before = state();
  const { stdout } = await box.gbp('doctor');
  expect(stdout).toMatch(
    /^layout\n {2}ok +foo 1\.0-1 for unstable.*from 'upstream\/1\.0'.*series applies.*0 problems, 0 warnings\n$/ms,
  );
  expect(state()).toBe(before);
});

test.each([
  ['a native package', '1.0', 'true'],
  [
    'patches that git holds applied',
    '1.0-1',
    `${addPatch}; git apply debian/patches/fix.patch; ${commit}; git tag -d debian/1.0-1`,
  ],
  [
    "a clone that also fetches upstream's master",
    '1.0-1',
    `git update-ref refs/remotes/origin/master HEAD
    git update-ref refs/remotes/github/master $(git commit-tree -m Theirs upstream:)`,
  ],
  ['a branch named main', '1.0-1', 'git branch -m main'],
  [
    'applied patches with the orig as a file',
    '1.0-1',
    `git archive --prefix=foo-1.0/ -o ../foo_1.0.orig.tar.gz upstream
    ${addPatch}; git apply debian/patches/fix.patch; ${commit}; git tag -d debian/1.0-1`,
  ],
  [
    'a file under extend-diff-ignore, and a submodule',
    '1.0-1',
    `echo 'extend-diff-ignore = "^ci.yml$"' >debian/source/options; echo x >ci.yml; mkdir tools; git add -A
    git update-index --add --cacheinfo "160000,$(git rev-parse HEAD),tools"; git commit -qm More; git tag -f debian/1.0-1`,
  ],
  ...[`-i'^ci\\.yml$|^\\.git/'`, '--source-option=--extend-diff-ignore=ci.yml'].map((flag) => [
    `a file that the builder overlooks with ${flag}`,
    '1.0-1',
    `echo x >ci.yml; ${commit}; git tag -f debian/1.0-1
    cat >.git/gbp.conf <<'END'\n[DEFAULT]\nbuilder = env LANG=C /usr/bin/dpkg-buildpackage ${flag} -I\nEND`,
  ]),
  [
    'an overlay with a README',
    '1.0-1',
    `git rm -qr foo src doc; echo Packaging >debian/README; cp debian/README .; echo 'extend-diff-ignore = README' >debian/source/options
    ${commit}; git tag -f debian/1.0-1; ${configure('overlay = True\\nexport-dir = ../area')}`,
  ],
  [
    'a higher tag from before an epoch',
    '1.0-1',
    `git tag upstream/2009 upstream; new=$(git commit-tree -p upstream -m New upstream:); git tag -f upstream/1.0 $new
    git merge -q --no-edit $new; git tag -f debian/1.0-1`,
  ],
  [
    'format 1.0 with quilt',
    '1.0-1',
    `${addPatch}; echo 1.0 >debian/source/format; echo '# dh --with quilt' >>debian/rules; ${commit}; git tag -f debian/1.0-1`,
  ],
])('%s is sound too', async (_name, version, change) => {
  const box = sandbox();
  createPackage(box, { version });
  box.sh(change);
  expect(await complaints(box)).toEqual([]);
});

test.each([
  ['git checkout -q upstream', /^layout problem: There is no debian\/changelog.*has the packaging: master/],
  ['rm -rf .git', /^layout problem: .* is not in a git repository/],
  ['echo nonsense >debian/changelog', /^layout problem: debian\/changelog:1/],
  [`sed -i 's/Source: foo/Source: bar/' debian/control`, /^layout problem: .*'bar'.*'foo'/],
  [`echo '3.0 (native)' >debian/source/format`, /^layout problem: .*has a Debian revision/],
  [`git rm -qr foo src doc; ${commit}`, /^layout warning: Git holds only debian.*overlay/],
  ['git checkout -qb topic', /^branches problem: The Debian branch is 'master'/],
  [
    'git update-ref refs/remotes/origin/upstream upstream; git branch -D upstream',
    /git branch --track upstream origin\/upstream/,
  ],
  ['git branch -D upstream', /^branches warning: .*no such branch .* with --git-upstream-branch\.$/],
  ['git commit -q --allow-empty -m More', /^tags warning: .*on another commit .*gbp dch/],
  ['git tag upstream/1.1', /^tags warning: 'upstream\/1\.1' is merged/],
  ['git tag v1.0 upstream; git tag -d upstream/1.0', /^orig problem: .*v1\.0.*upstream-tag/],
  ['echo junk >../foo_1.0.orig.tar.gz', /^orig problem: .*foo_1\.0\.orig\.tar\.gz/],
  [configure('pristine-tar = True'), /^pristine-tar warning: .*no such branch/],
  [`echo edit >>foo; ${commit}`, /^patches problem: These differ from the orig.*: foo /],
  [`${addPatch}; sed -i 's/^ echo/ other/' debian/patches/fix.patch; ${commit}`, /^patches problem: .*fix\.patch/],
  [`${addPatch}; : >debian/patches/series; ${commit}`, /^patches warning: Not in the series.*fix\.patch/],
  [
    `${addPatch}; git apply debian/patches/fix.patch; sed -i 's/^/#/' debian/patches/series; ${commit}`,
    /^patches problem: These differ from the orig.*: foo /,
  ],
  [
    `${addPatch}; ${commit}; git checkout -q upstream; echo new >foo; git commit -qam New; git tag upstream/1.1
    git checkout -q master; git merge -q --no-edit upstream`,
    /^patches problem: .*fix\.patch.*Refresh it/,
  ],
  [
    `git archive --prefix=foo-1.0/ -o ../foo_1.0.orig.tar.gz upstream; pristine-tar commit ../foo_1.0.orig.tar.gz upstream
    rm ../*.gz; git checkout -q pristine-tar; echo ${'1'.repeat(40)} >foo_1.0.orig.tar.gz.id; ${commit}; git checkout -q master`,
    /^orig problem: .*foo_1\.0\.orig/,
  ],
  [`echo edit >>foo; ${commit}; ${configure('prebuild = true')}`, /^patches warning: .*prebuild hook/],
  [`echo '3.0 (git)' >debian/source/format; ${commit}`, /^source warning: Not checked/],
  [configure('debian_branch = x'), /^configuration warning: .*gbp\.conf:2: .*did you mean 'debian-branch'/],
  [configure('[dch]\\nfull = perhaps'), /^configuration problem: .*gbp\.conf:3: 'full' cannot be/],
  [configure('plugins = absent'), /^configuration problem: .*cannot find the plugin 'absent'/],
  [configure('builder = absent-builder'), /^build problem: .*absent-builder/],
  ['touch stray', /^build problem: .*uncommitted changes.*stray/],
  [`sed -i '1a Build-Depends: absent-dev' debian/control`, /^build problem: .*absent-dev.*build-dep/],
])('after: %s', async (change, expected) => {
  const box = sandbox();
  createPackage(box);
  box.sh(change);
  expect(await complaints(box)).toContainEqual(expect.stringMatching(expected));
});

test.each([
  [
    'what a build left and git ignores',
    `echo /foo/ >debian/.gitignore; ${commit}; git tag -f debian/1.0-1; mkdir debian/foo; gzip <foo >debian/foo/foo.gz`,
    [/^source warning: .*only without these untracked files: debian\/foo\/ /],
  ],
  [
    'an ignored file beside a committed edit',
    `echo junk >.git/info/exclude; echo x >junk; echo edit >>foo; ${commit}; git tag -f debian/1.0-1`,
    [/^patches problem: These differ from the orig.*refuses: foo Revert/],
  ],
  [
    'a first patch that does not apply',
    `${addPatch}; sed -i 's/^ echo/ other/' debian/patches/fix.patch; ${commit}; git tag -f debian/1.0-1`,
    [/^patches problem: dpkg-source cannot apply debian\/patches\/fix\.patch It fits none of the last commits/],
  ],
  [
    'a patch that an upstream version broke',
    `${addPatch}; ${commit}; git checkout -q upstream; echo new >foo; git commit -qam New; git tag upstream/1.1
    git checkout -q master; git merge -q --no-edit upstream; gbp dch --commit`,
    [/^patches problem: dpkg-source cannot apply debian\/patches\/fix\.patch Refresh it/],
  ],
  [
    'a patch that is not there',
    `${addPatch}; rm debian/patches/fix.patch; ${commit}; git tag -f debian/1.0-1`,
    [/^patches problem: The series names debian\/patches\/fix\.patch, and there is no such file/],
  ],
  [
    'a control file that a hook writes',
    `git mv debian/control debian/control.in; ${commit}; git tag -f debian/1.0-1; ${configure('prebuild = make')}`,
    [/^layout warning: debian\/control is missing.*prebuild hook/, /^patches warning: .*prebuild hook/],
  ],
  [
    'a binary file',
    `printf '\\0' >debian/logo; ${commit}; git tag -f debian/1.0-1`,
    [/^patches problem: .*binary files or links: debian\/logo .*include-binaries/],
  ],
  [
    'a builder that does not overlook .git',
    `echo 1.0 >debian/source/format; ${commit}; git tag -f debian/1.0-1; ${configure('builder = dpkg-source -b .')}`,
    [/^source problem: dpkg-source takes \.git for a part/],
  ],
  [
    'a Debian branch that does not exist',
    `git branch debian; git branch -m stable; ${configure('debian-branch = debian/latest')}`,
    [/^branches problem: .*If 'stable' is the one/],
  ],
  [
    'a stopped merge',
    `git checkout -qb side; echo ours >foo; ${commit}; git checkout -q master; echo theirs >foo; ${commit}
    git tag -f debian/1.0-1; git merge side || true`,
    [/^source warning: Not checked.*unresolved conflicts/, /^build problem: A 'git merge' is not finished/],
  ],
])('%s is told as that alone', async (_name, change, expected) => {
  const box = sandbox();
  createPackage(box);
  box.sh(change);
  expect(await complaints(box)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('the remedy for a patch that needs fuzz works when pasted', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`${addPatch}; sed -i 's/^ #!.*/ other/' debian/patches/fix.patch; ${commit}; git tag -f debian/1.0-1`);
  const [, command] = /quilt can refresh it: (.*)/.exec((await complaints(box)).join('\n'));
  box.sh(command);
  expect(box.git('status', '--porcelain').trim()).toBe('M debian/patches/fix.patch');
  box.sh(`${commit}; git tag -f debian/1.0-1`);
  expect(await complaints(box)).toEqual([]);
});

test('--fix turns pristine-tar on, and tracks its branch', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`gbp export-orig --pristine-tar-commit; git remote add origin ../nowhere
    git update-ref refs/remotes/origin/pristine-tar pristine-tar; git branch -D pristine-tar`);
  await box.gbp('doctor', '--fix');
  expect(box.git('rev-parse', '--abbrev-ref', 'pristine-tar@{upstream}')).toBe('origin/pristine-tar');
});

test('a plugin gets the findings, and advice goes around the name that it has taken', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('git branch -m upstream upstream/latest');
  const run = `async run(context) {
    const { findings } = await context.runCommand('doctor', { options: { fix: true }, log: { print() {} } });
    context.log.print(findings[0].topic);
  }`;
  box.write(
    '../team.mjs',
    `export default { name: 'team', apiVersion: 1, commands: { undo: { summary: 'Ours', ${run} } } };`,
  );
  box.usePlugin(box.path('../team.mjs'));
  const { stdout, output } = await box.gbp('undo');
  expect(stdout).toMatch(/^programs$/m);
  expect(output).toContain("'gbp --builtin undo' takes that back");
});

test('a missing program is named with its package', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`for program in node git gzip; do ln -s "$(command -v $program)" ${box.bin}; done`);
  box.env.PATH = box.bin;
  expect(await complaints(box)).toContainEqual(expect.stringMatching(/^programs problem: .*'xz'.*install xz-utils/));
});

test('--fix tracks a branch and completes gbp.conf, and undo takes it back', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`git branch -m packaging; git tag v1.0 upstream; git tag -d upstream/1.0; git remote add origin ../nowhere
    git update-ref refs/remotes/origin/upstream/latest upstream; git branch -D upstream
    printf '# Ours\\n[DEFAULT]\\n  sign-tags = False\\n' >debian/gbp.conf; ${commit}; ${configure('builder = true')}`);
  const state = () => box.sh('git show-ref --heads --tags; git status -s; cat debian/gbp.conf; git config --local -l');
  const before = state();
  expect((await box.run('gbp', ['doctor', '--fix', '--dry-run'])).output).toContain(
    "Would add 'debian-branch = packaging'",
  );
  expect(state()).toBe(before);
  expect((await box.gbp('doctor', '--fix')).stdout).toContain('0 problems');
  expect(box.git('rev-parse', '--abbrev-ref', 'upstream/latest@{upstream}')).toBe('origin/upstream/latest');
  expect(box.sh('cat debian/gbp.conf')).toBe(
    '# Ours\n[DEFAULT]\n  upstream-branch = upstream/latest\n  debian-branch = packaging\n  upstream-tag = v%(version)s\n  sign-tags = False',
  );
  await box.gbp('undo');
  expect(state()).toBe(before);
});

test('a missing Debian revision is told once', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`sed -i '1s/-1)/)/' debian/changelog; ${commit}`);
  const said = await complaints(box);
  expect(said.filter((line) => line.includes('problem:'))).toEqual([expect.stringMatching(/no Debian revision/)]);
});
