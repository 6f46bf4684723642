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
    /git branch upstream origin\/upstream/,
  ],
  ['git commit -q --allow-empty -m More', /^tags warning: .*on another commit .*gbp dch/],
  ['git tag upstream/1.1', /^tags warning: 'upstream\/1\.1' is merged/],
  ['git tag v1.0 upstream; git tag -d upstream/1.0', /^orig problem: .*v1\.0.*upstream-tag/],
  ['echo junk >../foo_1.0.orig.tar.gz', /^orig problem: .*foo_1\.0\.orig\.tar\.gz/],
  [configure('pristine-tar = True'), /^pristine-tar warning: .*no such branch/],
  [`echo edit >>foo; ${commit}`, /^patches problem: These differ from 'upstream\/1\.0'.*: foo/],
  [`${addPatch}; sed -i 's/^ echo/ other/' debian/patches/fix.patch; ${commit}`, /^patches problem: .*fix\.patch/],
  [`${addPatch}; : >debian/patches/series; ${commit}`, /^patches warning: Not in the series.*fix\.patch/],
  [
    `${addPatch}; git apply debian/patches/fix.patch; sed -i 's/^/#/' debian/patches/series; ${commit}`,
    /^patches problem: These differ from 'upstream\/1\.0'.*: foo/,
  ],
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

test('a missing program is named with its package', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`for program in node git gzip; do ln -s "$(command -v $program)" ${box.bin}; done`);
  box.env.PATH = box.bin;
  expect(await complaints(box)).toContainEqual(expect.stringMatching(/^programs problem: .*'xz'.*install xz-utils/));
});
