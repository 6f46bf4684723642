import { expect, test } from 'vitest';
import { contextIn, createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

const locks = (box: Sandbox) => box.sh('cd .git; find * -name "*.lock" | sort').split('\n').filter(Boolean);

/** A package in which git runs `script` while it holds the locks for a ref update. */
function withRefHook(script: string) {
  const box = sandbox();
  createPackage(box);
  box.git('tag', '-d', 'debian/1.0-1');
  box.write('.git/hooks/reference-transaction', `#!/bin/sh\nrm "$0"\n${script}\n`, 0o755);
  return box;
}

const tagLock = '.git/refs/tags/debian/1.0-1.lock';
const othersLocks = 'touch .git/config.lock .git/index.lock .git/refs/heads/upstream.lock';

test.each([
  ['the whole run', '0'],
  ['git alone', '$PPID'],
])('when %s is killed, the locks that git took go, and no others', async (_, victim) => {
  const box = withRefHook(`${othersLocks}; kill -KILL ${victim}`);
  expect((await box.run('gbp', ['tag'])).exitCode).not.toBe(0);
  await box.gbp('tag');
  expect(locks(box)).toEqual(['config.lock', 'index.lock', 'refs/heads/upstream.lock']);
});

test('a git that fails has released its locks, so none is removed', async () => {
  const box = withRefHook('touch .git/packed-refs.lock; exit 1');
  await box.gbpFails('tag');
  await contextIn(box);
  expect(locks(box)).toEqual(['packed-refs.lock']);
});

test('a lock that outlasts a terminated git goes only with the next run', async () => {
  const box = withRefHook('');
  const pretence = `#!/bin/sh\ncase $* in *update-ref*) rm $0; touch ${tagLock}; kill -TERM $$ ;; esac\nexec /usr/bin/git "$@"`;
  box.sh('rm .git/hooks/reference-transaction; mkdir -p .git/refs/tags/debian');
  box.write(`${box.bin}/git`, pretence, 0o755);
  await box.gbpFails('tag');
  expect(locks(box)).toEqual(['refs/tags/debian/1.0-1.lock']);
  await box.gbp('tag');
  expect(locks(box)).toEqual([]);
});

test.each([
  ['dates from long before the kill', `touch -d '1 minute ago' ${tagLock}`],
  ['dates from long after it', `touch -d '1 minute' ${tagLock}`],
  ['holds another id', `git rev-parse upstream >${tagLock}`],
])('a lock that %s is named and stays', async (_, script) => {
  const box = withRefHook('kill -KILL 0');
  await box.run('gbp', ['tag']);
  box.sh(script);
  const { messages } = await contextIn(box);
  expect(messages.join()).toContain(tagLock);
  expect(locks(box)).toEqual(['refs/tags/debian/1.0-1.lock']);
});

test("a lock from the time of a hook may be anybody's, so it is named and stays", async () => {
  const box = withRefHook('');
  await box.run('gbp', ['dch', '-N', '1.0-2', '--postedit=touch .git/HEAD.lock; kill -KILL 0']);
  expect((await contextIn(box)).messages.join()).toContain('.git/HEAD.lock');
  expect(locks(box)).toEqual(['HEAD.lock']);
});

test("under reftable, the lock of the tables' list is the one that git takes", async () => {
  const box = withRefHook('mkdir .git/reftable; touch .git/reftable/tables.list.lock; kill -KILL 0');
  await box.run('gbp', ['tag']);
  await contextIn(box);
  expect(locks(box)).toEqual([]);
});

test('the mark of version 0.1.0 does not say what was locked, so the locks are named', async () => {
  const box = withRefHook('kill -KILL 0');
  await box.run('gbp', ['tag']);
  box.sh('for mark in .git/gbp/writing-*; do rm $mark; touch ${mark/writing/running}; done');
  expect((await contextIn(box)).messages.join()).toContain(tagLock);
  expect(box.sh('ls .git/gbp')).not.toContain('running');
});
