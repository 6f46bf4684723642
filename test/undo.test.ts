import { expect, test } from 'vitest';
import { contextIn, createPackage, createTarball, sandbox, type Sandbox } from './support/sandbox.ts';

const state = (box: Sandbox) => box.snapshot().replace(/.*\trefs\/gbp\/.*\n/g, '') + box.sh('ls -A ..');
const held = (box: Sandbox) =>
  box.git('for-each-ref', '--format=%(objecttype)', 'refs/gbp/undo').split('\n').filter(Boolean).sort();
const collectGarbage = 'git reflog expire --expire=now --all; git gc -q --prune=now';

async function imported(...flags: string[]) {
  const box = sandbox();
  createPackage(box);
  const before = state(box);
  await box.gbp('import-orig', '--no-interactive', ...flags, createTarball(box, '1.1'));
  return { box, before, after: state(box) };
}

/** A run of a plugin's, in this process. */
async function plugin(box: Sandbox, work) {
  const { context, close } = await contextIn(box);
  const result = await work(context.effects, context.repository);
  close();
  return result;
}

test('an import is listed, previewed, undone, and redone after a gc', async () => {
  const { box, before, after } = await imported('--postimport=true');
  expect(held(box)).toEqual([]);
  expect((await box.gbp('undo', '--list')).stdout).toMatch(
    /^\d{4}-\d\d-\d\d \d\d:\d\d +done +gbp import-orig --no-interactive --postimport=true /,
  );
  expect((await box.gbp('undo', '--dry-run')).output).toMatch(
    /Would remove ..\/foo_1.1.orig[^]*Would delete refs\/tags\/upstream\/1.1/,
  );
  expect(state(box)).toBe(after);

  const { stdout, stderr } = await box.gbp('undo', '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    operation: { state: 'undone' },
    files: ['../foo_1.1.orig.tar.gz'],
    irreversible: ['run true'],
  });
  expect(stderr).toContain("cannot be taken back: 'run true'");
  expect(stderr).toContain('Removed ../foo_1.1.orig.tar.gz');
  expect([state(box), held(box)]).toEqual([before, ['commit', 'tag']]);
  expect((await box.gbpFails('undo')).stderr).toContain('nothing to undo');

  box.sh(collectGarbage);
  expect((await box.gbp('redo')).output).toContain('Restored ../foo_1.1.orig.tar.gz');
  expect([state(box), held(box)]).toEqual([after, []]);
});

test('an operation that was taken back by hand does not hold up the undo of earlier ones', async () => {
  const { box, before, after } = await imported();
  box.sh('gbp dch; git checkout -q debian/changelog; gbp undo; gbp undo');
  expect(state(box)).toBe(before);
  box.sh('gbp redo; gbp redo');
  expect([state(box), (await box.gbpFails('redo')).stderr]).toEqual([
    after,
    expect.stringContaining('nothing to redo'),
  ]);
});

test('an undo that switches the branch says so', async () => {
  const box = sandbox();
  createPackage(box);
  await box.gbp('pq', 'import');
  expect((await box.gbp('undo')).output).toContain("Switched to 'master'");
});

test('the hook of the run that finished a killed one is among what cannot be taken back', async () => {
  const box = sandbox();
  createPackage(box);
  const args = ['import-orig', '--no-interactive', createTarball(box, '1.1')];
  await box.run('gbp', [...args, '--postimport=kill -KILL $PPID']);
  await box.gbp(...args, '--postimport=echo second');
  expect((await box.gbp('undo')).stderr).toContain("'run echo second'");
});

test('all that is in the way is named; by force it is kept, and a redo brings it back', async () => {
  const { box, before } = await imported();
  box.sh(`git commit -q --allow-empty -m 'My work'; git branch topic upstream
    echo staged >>foo; git add foo; echo edited >foo; echo untracked >doc/news-1.0.txt`);
  const mine = state(box);
  expect((await box.gbpFails('undo')).stderr).toMatch(
    /'topic' builds on it.*"My work".*(foo, doc\/news-1.0.txt|news-1.0.txt, foo)/,
  );
  expect(state(box)).toBe(mine);

  await box.gbp('undo', '--force');
  expect(state(box).replace(/.*topic\n/, '')).toBe(before);
  expect(box.sh('git log --format=%s --glob=refs/gbp/backup; cd .git/gbp/rescued/*; tail -qn1 foo* doc/*')).toMatch(
    /My work[^]*edited\nstaged\nuntracked$/,
  );
  box.sh(collectGarbage);
  await box.gbp('redo');
  expect(state(box)).toBe(mine);
});

test('a later commit on a detached HEAD is in the way', async () => {
  const { box } = await imported();
  box.sh("git worktree add -q --detach ../../other; git -C ../../other commit -q --allow-empty -m 'My work'");
  expect((await box.gbpFails('undo')).stderr).toMatch(/detached HEAD of .*other builds on it.*"My work"/);
  box.sh('git -C ../../other checkout -q HEAD~');
  await box.gbp('undo');
});

test('only the later commits are named, not the history below a merge', async () => {
  const { box } = await imported();
  box.sh('git checkout -qb topic; git commit -q --allow-empty -m Mine');
  expect((await box.gbpFails('undo')).stderr).toMatch(/'topic' builds on it: \w+ "Mine"\n/);
});

test.each([
  ['gbp dch -N 1.0-2; git mv debian/changelog debian/history', 'later changes to debian/changelog'],
  ['gbp dch -N 1.0-2; git stash -q; git checkout -q upstream', 'later changes to debian/changelog'],
  ['gbp dch -N 1.0-2; git checkout -qb topic; git commit -qam Mine', 'a later commit holds what it wrote'],
  ['gbp dch -N 1.0-2; git commit -qam Mine; git checkout -qb topic HEAD~', 'a later commit holds what it wrote'],
  [
    'gbp pq import; echo x >>foo; git commit -qam Patch; gbp pq export; git add -A; git commit -qm Mine',
    'a later commit holds what it wrote',
  ],
])('undo refuses after %s', async (script, reason) => {
  const box = sandbox();
  createPackage(box);
  box.sh(script);
  const before = state(box);
  expect((await box.gbpFails('undo')).stderr).toContain(reason);
  expect(state(box)).toBe(before);
});

test('an uncommitted changelog is undone on the branch that took it along', () => {
  const box = sandbox();
  createPackage(box);
  box.sh('gbp dch -N 1.0-2; git checkout -qb topic; git branch -qD master; gbp undo');
  expect(box.git('status', '--porcelain')).toBe('');
});

test('an ignored file that an import overwrote comes back, after a failure and by an undo', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('echo news-1.1.txt >.git/info/exclude; echo mine >doc/news-1.1.txt; touch doc/keep; git add doc/keep');
  box.sh('git commit -qm Keep');
  const args = ['import-orig', '--no-interactive', '--merge-mode=merge', createTarball(box, '1.1')];
  const found = () => [box.read('doc/news-1.1.txt'), box.git('status', '--porcelain', '--ignored')];
  const before = found();
  await box.gbpFails(...args, '--postimport=false');
  expect(found()).toEqual(before);
  await box.gbp(...args);
  const after = found();
  await box.gbp('undo');
  expect(found()).toEqual(before);
  await box.gbp('redo');
  expect([found(), after[1]]).toEqual([after, '']);
});

test("a build's new directory is no operation, and leaves a redo possible", async () => {
  const { box, after } = await imported();
  box.sh('gbp undo; gbp buildpackage --git-export-dir=../area --git-builder=true; rm -r ../area; gbp redo');
  expect(state(box)).toBe(after);
});

test('a tag that a remote has stays, though no branch shows the push', async () => {
  const { box } = await imported();
  box.sh('git init -q --bare ../../up.git; git remote add origin ../../up.git; git push -q origin upstream/1.1');
  expect((await box.gbpFails('undo')).stderr).toContain("the remote 'origin' has the tag 'upstream/1.1'");
});

test('the work tree follows the branch that is checked out now, in a copy of the repository too', async () => {
  const { box, before, after } = await imported();
  box.sh('cp -a .. ../../copy; cd ../../copy/foo; git checkout -q upstream; gbp undo; git checkout -q master');
  expect(state(box)).toBe(after);
  box.cd('../../copy/foo');
  expect(state(box)).toBe(before);
});

test('the first import of a repository can be undone', async () => {
  const box = sandbox();
  box.sh('git init -q foo');
  box.cd('foo');
  await box.gbp('import-orig', '--no-interactive', '--debian-branch=debian/sid', createTarball(box, '1.0'));
  await box.gbp('undo');
  expect(box.sh('git branch --show-current; git branch; git tag; git ls-files; ls')).toBe('master');
});

test('a pull can be undone, although the remote has its commits', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('git clone -q . ../copy; echo more >>foo; git commit -qam More; cd ../copy; gbp pull; gbp undo');
  expect(box.sh('git -C ../copy status -sb')).toBe('## master...origin/master [behind 1]');
});

test("a plugin's changes are one operation, in a transaction or not; a later commit of its file is in the way", async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('echo mine >>debian/rules; git add debian; echo more >>debian/rules');
  const before = state(box);
  await plugin(box, async (effects) => {
    await effects.remove('debian/source');
    await effects.setConfig('acme.key', 'value');
    await effects.commit({ paths: ['debian'], message: 'Tidy' });
    await effects.writeFile('new/deep/file', 'text');
  });
  const after = state(box);
  box.sh(collectGarbage);
  await box.gbp('undo');
  expect([state(box), box.exists('new'), box.git('config', '--list').includes('acme')]).toEqual([before, false, false]);
  await box.gbp('redo');
  expect([state(box), box.git('config', 'acme.key')]).toEqual([after, 'value']);

  await plugin(box, (effects) => effects.writeFile('foo', 'text'));
  box.sh("git commit -qam 'Keep it'");
  expect((await box.gbpFails('undo')).stderr).toContain('Keep it');
});

test('an operation that stops at a conflict can go on in another run, or be given up', async () => {
  const box = sandbox();
  createPackage(box);
  const before = state(box);
  const path = Buffer.from('foo');
  const stop = () =>
    plugin(box, async (effects, repository) => {
      const [id, base] = [await repository.writeBlob('<<<<<<<\n'), await repository.resolve('HEAD:foo')];
      await effects.updateWorkTree('HEAD', await repository.writeTree('HEAD', [{ path, mode: '100755', id }]));
      await effects.stage([1, 2, 3].map((stage) => ({ path, mode: '100755', id: base, stage })));
      return effects.operation;
    });
  const given = await stop();
  expect(box.git('status', '--porcelain')).toBe('UU foo');
  await plugin(box, (effects) => effects.revertOperation(given));
  expect(state(box)).toBe(before);

  const operation = await stop();
  box.sh('echo resolved >foo');
  await plugin(box, async (effects) => {
    effects.joinOperation(operation);
    await effects.resetWorkTree('upstream');
  });
  expect(box.sh('git diff upstream; cat .git/gbp/rescued/*/foo')).toBe('resolved');
  await box.gbp('undo');
  expect(state(box)).toBe(before);
});

test('the log is bounded, and its refs go with it', async () => {
  const box = sandbox();
  createPackage(box);
  box.env.GBPTS_MAX_UNDO_OPERATIONS = '2';
  const ref = 'refs/tags/debian/1.0-1';
  await plugin(box, (effects) => effects.updateRefs([{ ref, from: box.git('rev-parse', ref) }], 'test'));
  expect(held(box)).toEqual(['tag']);
  for (const text of 'abc') await plugin(box, (effects) => effects.transaction(() => effects.writeFile('foo', text)));
  expect([held(box), box.sh('ls .git/gbp/operations | wc -l')]).toEqual([[], '2']);

  Object.assign(box.env, { GBPTS_MAX_UNDO_OPERATIONS: '100', GBPTS_MAX_UNDO_BYTES: '5000' });
  await plugin(box, (effects) => effects.writeFile('foo', 'x'.repeat(5000)));
  expect(box.sh('ls .git/gbp/operations | wc -l')).toBe('1');
});

test('a worktree that was deleted by hand gets advice that works', async () => {
  const { box, before } = await imported();
  box.sh('git worktree add -q ../other upstream; rm -r ../other');
  expect((await box.gbpFails('undo')).stderr).toContain("run 'git worktree prune'");
  box.sh('git worktree prune; gbp undo');
  expect(state(box)).toBe(before);
});
