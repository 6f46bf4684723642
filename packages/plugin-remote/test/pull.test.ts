import { expect, test } from 'vitest';
import type { Sandbox } from '../../../test/support/sandbox.ts';
import { advance, published, tracking } from './support.ts';

/** Enters a clone of `foo`, all of whose branches have since moved on there. */
async function behind(...flags: string[]) {
  const box = published();
  await box.gbp('clone', ...flags, `file://${box.path('foo')}`, 'copy');
  box.sh(
    `cd foo; echo new >>foo; git commit -qam New; ${['upstream', 'pristine-tar', 'other'].map((name) => advance(name)).join('; ')}`,
  );
  box.cd('copy');
  return box;
}

function upToDate(box: Sandbox) {
  const tips = (directory: string) => box.git('-C', directory, 'show-ref', '--heads').split('\n');
  const theirs = tips('../foo');
  return tips('.')
    .filter((line) => theirs.includes(line))
    .map((line) => line.split('refs/heads/')[1]);
}

test('pull forwards the branches, beside uncommitted changes', async () => {
  const box = await behind('--all');
  box.sh('echo mine >>debian/control; git -C ../foo tag stray "$(git -C ../foo commit-tree -m Stray HEAD^{tree})"');
  await box.gbp('pull');
  expect([upToDate(box), box.git('status', '--porcelain')]).toEqual([['master', 'upstream'], ' M debian/control']);
  expect([box.read('foo').endsWith('new\n'), box.git('tag', '-l', 'stray')]).toEqual([true, 'stray']);
  await box.gbp('pull', '--pristine-tar');
  expect(upToDate(box)).toEqual(['master', 'pristine-tar', 'upstream']);
  await box.gbp('pull', '--all');
  expect(upToDate(box)).toHaveLength(4);
});

test('an edit that is in the way stops the whole pull', async () => {
  const box = await behind();
  box.sh('echo mine >>foo; git fetch -q');
  const before = box.snapshot();
  expect((await box.gbpFails('pull')).stderr).toContain("'foo'");
  expect(box.snapshot()).toBe(before);
});

test('diverged branches stay, with exit code 2, until --force', async () => {
  const box = await behind();
  box.sh(`${advance('upstream', 'Mine')}; git commit -q --allow-empty -m 'Also mine'`);
  expect((await box.gbpFails('pull')).exitCode).toBe(2);
  expect(upToDate(box)).toEqual([]);
  expect((await box.gbp('pull', '--force')).stderr).toContain('refs/gbp/backup/upstream-');
  expect([upToDate(box), box.git('for-each-ref', '--format=%(subject)', 'refs/gbp/backup')]).toEqual([
    ['upstream'],
    'Mine',
  ]);
  expect(box.git('log', '--no-walk=unsorted', '--format=%s', 'HEAD^1', 'HEAD^2')).toBe('Also mine\nNew');
  await box.gbp('pull');
});

test('a named remote, other branch names and a detached HEAD', async () => {
  const box = await behind('--all');
  box.sh('git remote add second ../foo; git remote remove origin; git checkout -q --detach');
  expect((await box.gbpFails('pull', 'second')).stderr).toContain('--ignore-branch');
  expect((await box.gbpFails('pull', '--ignore-branch', 'third')).stderr).toContain('Name one of second');
  await box.gbp('pull', '--ignore-branch', '--debian-branch=other', '--upstream-branch=', 'second');
  expect(upToDate(box)).toEqual(['other']);
});

test('a branch that another worktree has checked out is left alone', async () => {
  const box = await behind();
  box.git('worktree', 'add', '-q', '../tree', 'upstream');
  expect((await box.gbpFails('pull')).stderr).toContain('checked out in');
  expect(upToDate(box)).toEqual(['master']);
});

test('--depth deepens, and --track-missing finds branches that a shallow clone lacks', async () => {
  const box = await behind('--depth=1');
  await box.gbp('pull', '--depth=3', '--track-missing', '--pristine-tar', '--upstream-branch=absent');
  expect(box.git('rev-list', '--count', 'HEAD')).toBe('3');
  expect(tracking(box)).toEqual(['master<origin/master', 'pristine-tar<origin/pristine-tar']);
});

test('--redo-pq rebuilds the queue, and keeps what was not exported', async () => {
  const box = await behind();
  box.sh('gbp pq import; git commit -q --allow-empty -m Unexported; gbp pq switch');
  box.write('../foo/debian/patches/new.patch', 'Subject: Theirs\n--- /dev/null\n+++ b/new\n@@ -0,0 +1 @@\n+new\n');
  box.sh('cd ../foo; echo new.patch >debian/patches/series; git add .; git commit -qm Patch');
  await box.gbp('pull', '--redo-pq');
  expect(box.git('log', '-2', '--format=%s', 'patch-queue/master')).toBe('Theirs\nPatch');
  expect(box.git('for-each-ref', '--format=%(subject)', 'refs/gbp/backup')).toBe('Unexported');
  expect(box.git('status', '--short', '--branch')).toBe('## master...origin/master');
});

test('a merge that fails is taken back, and one that conflicts is left for the user', async () => {
  const box = await behind();
  box.sh(
    'git commit -q --allow-empty -m Mine; git fetch -q; git branch -f upstream origin/upstream; echo mine >>debian/control',
  );
  box.write('.git/hooks/commit-msg', '#!/bin/sh\nrm "$0"; exit 1\n', 0o755);
  for (const script of ['', 'git rm -q foo']) {
    box.sh(script);
    const before = box.snapshot();
    expect((await box.gbpFails('pull', '--force')).stderr).toContain('Cannot merge');
    expect([box.snapshot(), box.exists('.git/MERGE_HEAD')]).toEqual([before, false]);
  }

  box.sh('git commit -qm Remove');
  expect((await box.gbpFails('pull', '--force')).stderr).toContain('stopped at a conflict');
  box.sh('echo resolved >foo; git add foo');
  expect((await box.gbpFails('pull', '--force')).stderr).toContain("A 'git merge' is not finished");
  expect(box.git('show', ':foo')).toBe('resolved');
});

test('a pull that another one overtakes leaves the work tree to it', async () => {
  const box = await behind();
  const overtake = `case " $* " in *' merge-base '*) mkdir ~/once 2>/dev/null && gbp pull >&2 ;; esac`;
  box.write(`${box.bin}/git`, `#!/bin/sh\n${overtake}\nexec ${box.sh('command -v git')} "$@"\n`, 0o755);
  expect((await box.gbpFails('pull')).stderr).toContain('[refs-not-updated]');
  expect([upToDate(box), box.git('status', '--porcelain')]).toEqual([['master', 'upstream'], '']);
});
