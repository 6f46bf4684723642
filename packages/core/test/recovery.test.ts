import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contextIn, createPackage, sandbox } from '../../../test/support/sandbox.ts';

const opening = `
const { openTestContext } = require(${JSON.stringify(join(import.meta.dirname, '../dist/testing.cjs'))});
openTestContext({ cwd: process.cwd(), env: process.env })`;

// Another process moves master, updates the files, writes one more, and is killed before it commits the transaction.
const victim = `${opening}.then(({ context: { effects, repository } }) =>
  effects.transaction(async () => {
    const [from, to] = [await repository.resolve('master'), await repository.resolve('next')];
    const made = effects.temporaryDirectory('..');
    await effects.updateRefs([{ ref: 'refs/heads/master', from, to }], 'test');
    await effects.updateWorkTree(from, to);
    await effects.writeFile('../written', 'new');
    await effects.move(made, '../folder');
    process.kill(process.pid, 'SIGKILL');
  }),
);`;

async function killed(prepare = '') {
  const box = sandbox();
  createPackage(box);
  box.sh(
    'git checkout -qb next; echo more | tee -a foo src/numbers.txt added; git add .; git commit -qm Next; git checkout -q master',
  );
  const before = box.snapshot();
  box.sh(prepare);
  expect((await box.run('node', ['-e', victim])).exitCode).toBe(137);
  expect(box.snapshot()).not.toBe(before);
  return { box, before };
}

test('the next run undoes a killed one and removes its litter', async () => {
  const { box, before } = await killed();
  const { messages, close } = await contextIn(box);
  expect(messages.join()).toContain("'gbp test' was interrupted");
  expect(box.snapshot()).toBe(before);
  close();
  expect(box.sh('ls -A .. .git/gbp')).toBe('..:\nfoo\n\n.git/gbp:');
});

test('a checkout that died half way, with its lock left behind, is undone too', async () => {
  const { box, before } = await killed(
    "echo 'foo filter=die' >.git/info/attributes; git config filter.die.smudge 'kill -KILL 0'",
  );
  expect(box.exists('.git/index.lock')).toBe(true);
  box.sh('rm .git/info/attributes; : >added');
  await contextIn(box);
  expect(box.snapshot()).toBe(before);
});

test('a file edited since the kill keeps the edit', async () => {
  const { box } = await killed();
  box.sh('echo mine | tee -a foo debian/control ../written');
  await contextIn(box);
  expect(box.git('status', '--porcelain')).toBe(' M debian/control\n M foo');
  expect(box.sh('tail -qn1 foo ../written')).toBe('mine\nnewmine');
});

test('a directory that was worked in since the kill stays', async () => {
  const { box } = await killed();
  box.sh('sleep 0.02; echo mine >../folder/notes');
  await contextIn(box);
  expect(box.read('../folder/notes')).toBe('mine\n');
});

test("another program's lock stops the undo before it touches a file", async () => {
  const { box, before } = await killed();
  box.sh('touch .git/index.lock');
  await expect(contextIn(box)).rejects.toThrow('index.lock');
  expect(box.git('status', '--porcelain')).toBe('');
  box.sh('rm .git/index.lock');
  await contextIn(box);
  expect(box.snapshot()).toBe(before);
});

test('a copy of the repository undoes nothing in the original', async () => {
  const { box } = await killed();
  const left = box.snapshot();
  box.sh('cp -a . ../copy');
  box.cd('../copy');
  await contextIn(box);
  box.cd('../foo');
  expect(box.snapshot()).toBe(left);
});

const beginMerge = 'git merge -q --no-commit --no-ff "$(git commit-tree -p HEAD -m Side HEAD^{tree})"';

test.each(['git commit -q --allow-empty -m Mine', 'git checkout -q upstream', beginMerge])(
  'nothing is undone after %s',
  async (script) => {
    const { box } = await killed();
    box.sh(script);
    const movedOn = box.snapshot();
    const { messages } = await contextIn(box);
    expect(messages.join()).toContain('leaving it as it is');
    expect(box.snapshot()).toBe(movedOn);
  },
);

test('a journal of an unknown format is refused and kept', async () => {
  const { box } = await killed();
  box.sh(`sed -i '1s/"format":1/"format":2/' .git/gbp/journal/steps`);
  await expect(contextIn(box)).rejects.toMatchObject({ code: 'journal-unreadable' });
  expect(box.exists('.git/gbp/journal/steps')).toBe(true);
});

test("outside a repository, a killed run's temporary directory goes with the next run", async () => {
  const box = sandbox();
  const script = `${opening}.then(({ context }) => context.effects.temporaryDirectory('.'));`;
  await box.run('node', ['-e', script]);
  expect(box.sh('ls -A')).toMatch(/^\.gbp-tmp/);
  await contextIn(box);
  expect(box.sh('ls -A')).toBe('');
});

test('a commit that was made just before the kill stays, with no needless copy of the old file', async () => {
  const box = sandbox();
  createPackage(box);
  box.write('.git/hooks/post-commit', '#!/bin/sh\nkill -KILL 0\n', 0o755);
  expect((await box.run('gbp', ['dch', '--new-version=1.0-2', '--commit'])).exitCode).toBe(137);
  await contextIn(box);
  expect(box.git('show', 'HEAD:debian/changelog')).toContain('1.0-2');
  expect(box.sh('git status --porcelain; ls -A .git/gbp')).toBe('');
});

test('a claim that outlived its journal goes too', async () => {
  const { box } = await killed();
  box.sh('rm -r .git/gbp/journal');
  await contextIn(box);
  expect(box.sh('ls -A .git/gbp')).toBe('');
});

test.each([
  ['a kill', "process.kill(process.pid, 'SIGKILL')"],
  ['a failure', "{ throw new Error('Disk full') }"],
])('after %s, half a file does not keep its new directory from being undone', async (_, fault) => {
  const box = sandbox();
  const script = `require('node:fs').renameSync = () => ${fault};
    ${opening}.then(({ context: { effects } }) => effects.transaction(() => effects.writeFile('new/file', 'text')));`;
  expect((await box.run('node', ['-e', script])).exitCode).not.toBe(0);
  await contextIn(box);
  expect(box.sh('ls -A')).toBe('');
});
