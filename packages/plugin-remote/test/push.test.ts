import { expect, test } from 'vitest';
import type { Sandbox } from '../../../test/support/sandbox.ts';
import { advance, published } from './support.ts';

/** Enters `foo`, whose branches have moved past the release, and whose `origin` is empty. */
function released() {
  const box = published();
  box.cd('foo');
  box.sh(`git init -q --bare ../remote; git remote add origin ../remote
    git commit -q --allow-empty -m After; ${advance('upstream', 'After')}; ${advance('pristine-tar', 'After')}`);
  return box;
}

/** The remote's refs, with a + for those past the release. */
function pushed(box: Sandbox, remote = '../remote') {
  const lines = box.git('-C', remote, 'for-each-ref', '--format=%(refname:short) %(subject)');
  return lines
    .replace(/ After$/gm, '+')
    .replace(/ .*/g, '')
    .replaceAll('\n', ' ');
}

test('push sends the tags, and the branches up to them', async () => {
  const box = released();
  expect((await box.gbp('push', '-d', '--pristine-tar')).stdout).toContain('Would push refs/heads/pristine-tar');
  expect(pushed(box)).toBe('');
  await box.gbp('push', '--pristine-tar');
  expect(pushed(box)).toBe('master pristine-tar upstream debian/1.0-1 upstream/1.0');
  expect(box.git('-C', '../remote', 'cat-file', '-t', 'debian/1.0-1')).toBe('tag');
});

test.each([
  [['--debian-tag=', '--upstream-branch='], 'master+ upstream/1.0'],
  [['--debian-branch=', '--upstream-tag='], 'upstream+ debian/1.0-1'],
])('empty values leave refs out: %j', async (flags, expected) => {
  const box = released();
  await box.gbp('push', ...flags);
  expect(pushed(box)).toBe(expected);
});

test('an unreleased version pushes only upstream, and a native one no upstream', async () => {
  const box = released();
  box.sh("sed -i '1s/1.0-1) unstable/1.0-2) UNRELEASED/' debian/changelog");
  await box.gbp('push');
  expect(pushed(box)).toBe('upstream upstream/1.0');
  box.sh("git checkout -q debian; echo '3.0 (native)' >debian/source/format; git init -q --bare ../second");
  await box.gbp('push', '../second');
  expect(pushed(box, '../second')).toBe('master debian/1.0-1');
});

test('a missing tag or the wrong branch pushes nothing', async () => {
  const box = released();
  expect((await box.gbpFails('push', '--debian-tag=v%(version)s')).stderr).toContain("no tag 'v1.0-1'");
  box.git('checkout', '-q', 'other');
  expect((await box.gbpFails('push')).stderr).toContain('--ignore-branch');
  expect(pushed(box)).toBe('');
  await box.gbp('push', '--ignore-branch');
  expect(pushed(box)).toBe('other upstream debian/1.0-1 upstream/1.0');
});

test.each([true, false])('one refused ref keeps all back (the remote is atomic: %s)', async (atomic) => {
  const box = released();
  box.sh(
    `git -C ../remote config receive.advertiseAtomic ${atomic}; git push -q origin pristine-tar~:refs/heads/master`,
  );
  for (const flags of [['--dry-run'], []]) {
    expect((await box.gbpFails('push', ...flags)).stderr).toMatch(/refs\/heads\/master: .*non-fast-forward/);
  }
  expect(pushed(box)).toBe('master');
  box.git('-C', '../remote', 'update-ref', '-d', 'refs/heads/master');
  expect((await box.gbp('push')).stderr.includes('at once')).toBe(!atomic);
  expect(pushed(box)).toBe('master upstream debian/1.0-1 upstream/1.0');
});

test('a hook on the remote that refuses one ref keeps all back, and is quoted', async () => {
  const box = released();
  box.write(
    '../remote/hooks/update',
    '#!/bin/sh\n[ "$1" != refs/heads/upstream ] || { echo Frozen; exit 1; }\n',
    0o755,
  );
  expect((await box.gbpFails('push')).stderr).toContain('remote: Frozen');
  expect(pushed(box)).toBe('');
});

test('branches that are past the release on the remote do not hold the tags back', async () => {
  const box = released();
  box.git('push', '-q', 'origin', 'master', 'upstream', 'pristine-tar');
  await box.gbp('push', '--pristine-tar');
  expect(pushed(box)).toBe('master+ pristine-tar+ upstream+ debian/1.0-1 upstream/1.0');
});

test('a stored tarball that stays behind gets a warning, unless the option is off or the remote has it', async () => {
  const box = released();
  const warns = async (...args: string[]) => (await box.gbp('push', ...args)).stderr.includes('pristine-tar = True');
  expect([await warns(), await warns('--no-pristine-tar'), await warns('--pristine-tar'), await warns()]).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test("the pre-push hook sees the user's locale", async () => {
  const box = released();
  box.write('.git/hooks/pre-push', '#!/bin/sh\necho "$LC_ALL" >../locale\n', 0o755);
  await box.gbp('push');
  expect(box.read('../locale')).toBe('C.UTF-8\n');
});

test('a pristine-tar branch that only the remote has is not said to lack the tarball', async () => {
  const box = released();
  box.sh('git push -q origin pristine-tar; git branch -qD pristine-tar');
  expect((await box.gbp('push', '--pristine-tar')).stderr).toContain('there is no local branch of that name');
});

test("push names the remotes there are when none is called 'origin'", async () => {
  const box = released();
  box.git('remote', 'rename', 'origin', 'team');
  expect((await box.gbpFails('push')).stderr).toMatch(/no remote 'origin'[^]*Name one of team/);
  await box.gbp('push', 'team');
  expect(pushed(box)).toContain('debian/1.0-1');
});
