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
  const box = withRefHook('touch .git/packed-refs.lock; kill -TERM $PPID');
  await box.gbpFails('tag');
  expect(locks(box)).toEqual(['packed-refs.lock']);
  await box.gbp('tag');
  expect(locks(box)).toEqual([]);
});

test.each(['1 minute ago', '1 minute'])('a lock dated %s from the kill is not ours', async (date) => {
  const box = withRefHook('kill -KILL 0');
  await box.run('gbp', ['tag']);
  box.sh(`touch -d '${date}' .git/packed-refs.lock`);
  await contextIn(box);
  expect(locks(box)).toEqual(['packed-refs.lock']);
});

test('the mark that version 0.1.0 leaves when it is killed frees the locks since', async () => {
  const box = withRefHook('kill -KILL 0');
  await box.run('gbp', ['tag']);
  box.sh(`cd .git; touch -d '1 hour ago' config.lock
    for mark in gbp/writing-*; do rm $mark; touch -d '1 minute ago' \${mark/writing/running}; done`);
  await box.gbp('tag');
  expect(locks(box)).toEqual(['config.lock']);
  expect(box.sh('ls .git/gbp')).not.toContain('running');
});
