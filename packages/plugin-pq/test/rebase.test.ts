import { expect, test } from 'vitest';
import type { Sandbox } from '../../../test/support/sandbox.ts';
import { branch, patchedPackage, status } from './support.ts';

/** The Debian branch has moved on, with this line of the patched file changed. */
async function outdatedQueue(line: number) {
  const box = patchedPackage();
  box.sh(`gbp pq import; git checkout -q master; sed -i s/^${line}$/new/ src/numbers.txt; git commit -qam New`);
  return box;
}

/** Kills the rebase when it has checked out the first patch, and not yet committed it. */
async function killRebase(box: Sandbox) {
  box.write('.git/hooks/prepare-commit-msg', '#!/bin/sh\nrm "$0"; kill -KILL 0\n', 0o755);
  expect((await box.run('gbp', ['pq', 'rebase'])).exitCode).toBe(137);
  expect(box.exists('.git/rebase-merge')).toBe(true);
}

const words = (box: Sandbox) => box.sh("grep '[a-z]' src/numbers.txt | xargs");

test('a killed rebase is done again, with the changes that git had stashed', async () => {
  const box = await outdatedQueue(12);
  box.sh('git config rebase.autoStash true; echo mine >>foo');
  await killRebase(box);
  await box.gbp('pq', 'rebase');
  expect([branch(box), words(box), status(box)]).toEqual(['patch-queue/master', 'five new twenty', ' M foo']);
  expect(box.git('stash', 'list')).toBe('');
});

test('a file edited after the kill keeps the edit', async () => {
  const box = await outdatedQueue(12);
  await killRebase(box);
  box.sh('echo mine >>src/numbers.txt');
  expect((await box.gbpFails('pq', 'rebase')).stderr).toContain('uncommitted changes: src/numbers.txt');
  expect(words(box)).toBe('five new mine');
});

const resolve = 'echo resolved >src/numbers.txt';
const goOn = 'git commit -qm Five; git rebase --continue >/dev/null || true';

test.each([
  ['a commit', 'git commit -qm Mine'],
  ['an open conflict', `${goOn}; ${resolve}`],
  ['a staged resolution', `${goOn}; ${resolve}; git add src`],
  ['a committed resolution', `${goOn}; ${resolve}; git commit -qam Resolved`],
  ['a rebase of their own', "git rebase --abort; git -c sequence.editor='sed -i 1ibreak' rebase -i master"],
])('a user who went on after the kill keeps %s', async (_, script) => {
  const box = await outdatedQueue(20);
  await killRebase(box);
  box.sh(script);
  const before = box.snapshot();
  expect((await box.gbpFails('pq', 'rebase')).stderr).toContain("A 'git rebase' is not finished");
  expect(box.snapshot()).toBe(before);
});

test('a conflict that git reached after gbp was killed stays for the user', async () => {
  const box = await outdatedQueue(20);
  box.write('.git/hooks/pre-rebase', '#!/bin/sh\nkill -KILL $(cut -d" " -f4 /proc/$PPID/stat)\n', 0o755);
  expect((await box.run('gbp', ['pq', 'rebase'])).exitCode).toBe(137);
  box.sh('git checkout -q --theirs src; git add src');
  const before = box.snapshot();
  await box.gbpFails('pq', 'rebase');
  expect(box.snapshot()).toBe(before);
});
