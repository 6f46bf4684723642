import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { contextIn, createPackage, createTarball, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

const opening = `
const { openTestContext } = require(${JSON.stringify(join(import.meta.dirname, '../dist/testing.cjs'))});
openTestContext({ cwd: process.cwd(), env: process.env })`;

const steps = {
  files: `await effects.writeFile('../written', 'new'); await effects.writeFile('debian/control', 'new');
    await effects.move(effects.temporaryDirectory('..'), '../folder');`,
  refs: `await effects.updateRefs([{ ref: 'refs/heads/master', from, to }, { ref: 'refs/tags/new', to }], 'test');`,
  checkout: 'await effects.updateWorkTree(from, to);',
};

/** Another process takes these steps towards the branch `next`, and is killed before its transaction ends. */
async function killed(taken: (keyof typeof steps)[], prepare = '') {
  const box = sandbox();
  createPackage(box);
  box.sh(
    'git checkout -qb next; echo more | tee -a foo src/numbers.txt added; git add .; git commit -qm Next; git checkout -q master',
  );
  const before = box.snapshot();
  box.sh(prepare);
  const victim = `${opening}.then(({ context: { effects, repository } }) =>
    effects.transaction(async () => {
      const [from, to] = [await repository.resolve('master'), await repository.resolve('next')];
      ${taken.map((step) => steps[step]).join('')}
      process.kill(process.pid, 'SIGKILL');
    }),
  );`;
  expect((await box.run('node', ['-e', victim])).exitCode).toBe(137);
  return { box, before };
}

const status = (box: Sandbox) => box.git('status', '--porcelain');
const isAtNext = (box: Sandbox) => box.sh('git rev-parse master new next | uniq | wc -l') === '1';
const stateFiles = (box: Sandbox) => box.sh('ls -A .git/gbp | grep -vx operations || true');

describe('after a kill before any ref has moved', () => {
  test('the next run clears up', async () => {
    const { box, before } = await killed(['files', 'checkout']);
    const { messages, close } = await contextIn(box);
    close();
    expect(messages).toEqual([expect.stringContaining('was interrupted before any ref moved')]);
    expect([box.snapshot(), box.sh('ls -A ..'), stateFiles(box)]).toEqual([before, 'foo', '']);
  });

  test('what the user has edited or worked in since stays', async () => {
    const { box } = await killed(['files', 'checkout']);
    box.sh('sleep 0.02; echo mine | tee -a foo debian/rules ../written ../folder/notes');
    await contextIn(box);
    expect(status(box)).toBe(' M debian/rules\n M foo');
    expect(box.sh('tail -qn1 foo ../written ../folder/notes')).toBe('mine\nnewmine\nmine');
  });

  test.each([
    'git add debian',
    'git commit -qam Mine',
    'git stash -q',
    'git stash -q; git checkout -q upstream',
    'git rm -qf debian/control; git commit -qm Mine',
  ])('the work tree stays after %s', async (script) => {
    const { box } = await killed(['files']);
    box.sh(script);
    const movedOn = box.snapshot();
    const { messages } = await contextIn(box);
    expect(messages).toEqual([expect.stringContaining('before any ref moved')]);
    expect([box.snapshot(), stateFiles(box), box.sh('ls -A ..')]).toEqual([movedOn, '', 'foo']);
  });

  test('a file whose directory has gone is rescued', async () => {
    const { box } = await killed(['files'], 'echo mine >debian/control');
    box.sh('rm -r debian');
    await contextIn(box);
    expect([box.sh('find .git/gbp/rescued -type f -exec cat {} +'), box.sh('ls -A ..')]).toEqual(['mine', 'foo']);
  });

  test('a dry run says so, and leaves it to a real one', async () => {
    const { box } = await killed(['files']);
    const left = [box.snapshot(), stateFiles(box)];
    expect((await box.gbp('dch', '--dry-run')).stderr).toContain('was interrupted, and a real run');
    expect([box.snapshot(), stateFiles(box)]).toEqual(left);
  });
});

describe('after a kill past the commit point', () => {
  test('the next run completes the checkout, keeps the rest and says so in one line', async () => {
    const { box } = await killed(['files', 'refs']);
    box.sh('echo mine >>foo');
    const { messages } = await contextIn(box);
    expect(messages).toEqual([expect.stringMatching(/^'gbp test.*' was interrupted; what it had done stays/)]);
    expect([isAtNext(box), status(box), box.read('../written')]).toEqual([true, ' M debian/control\n M foo', 'new']);
    expect(box.sh('tail -n1 foo')).toBe('mine');
  });

  test('a checkout that died half way, with its lock left behind, is completed', async () => {
    const dies = "echo 'foo filter=die' >.git/info/attributes; git config filter.die.smudge 'kill -KILL 0'";
    const { box } = await killed(['refs', 'checkout'], dies);
    expect(box.exists('.git/index.lock')).toBe(true);
    box.sh('rm .git/info/attributes; : >added');
    await contextIn(box);
    expect([isAtNext(box), status(box)]).toEqual([true, '']);
  });

  test('refs that git had yet to rename follow the others', async () => {
    const { box } = await killed(['refs']);
    box.sh("sed -i '$d' .git/gbp/journal/steps; git tag -d new");
    await contextIn(box);
    expect([isAtNext(box), status(box)]).toEqual([true, '']);
  });

  test("another program's lock is named, and holds the checkout up until it is gone", async () => {
    const { box } = await killed(['refs']);
    box.sh('touch .git/index.lock');
    await expect(contextIn(box)).rejects.toThrow('index.lock');
    box.sh('rm .git/index.lock');
    await contextIn(box);
    expect(status(box)).toBe('');
  });

  test.each([
    'git commit -q --allow-empty -m Mine',
    'git checkout -q upstream',
    'git merge -q --no-commit --no-ff "$(git commit-tree -p HEAD -m Side HEAD^{tree})"',
    'git reset -q --soft HEAD~',
    'git checkout -q HEAD~ foo; rm added',
    'git reset -q --hard HEAD~; git branch -qD next; git tag -d new; git reflog expire --expire=now --all; git gc -q --prune=now',
    'cp -a . ../copy; cd ../copy; gbp undo --list',
  ])('nothing changes after %s', async (script) => {
    const { box } = await killed(['refs', 'checkout']);
    box.sh(script);
    const movedOn = box.snapshot();
    (await contextIn(box)).close();
    expect([box.snapshot(), stateFiles(box)]).toEqual([movedOn, '']);
  });

  test.each([
    ['echo mine >>debian/rules; git commit -qm Mine debian/rules', 'more'],
    ['git checkout -qb topic', 'more'],
    ['echo mine >foo; git commit -qm Mine foo', 'mine'],
  ])('the checkout is completed after %s', async (script, lastLine) => {
    const { box } = await killed(['refs']);
    box.sh(script);
    (await contextIn(box)).close();
    expect([status(box), box.sh('tail -n1 foo')]).toEqual(['', lastLine]);
  });

  test('the same import merges again where the branch was reset, and says so where it went another way', async () => {
    const box = sandbox();
    createPackage(box);
    const hook = '--postimport=[ -e ../again ] || kill -KILL 0';
    const args = ['import-orig', '--no-interactive', hook, createTarball(box, '1.1')];
    const before = box.git('rev-parse', 'master');
    await box.run('gbp', args);
    const merged = box.snapshot();
    box.sh('touch ../again; git reset -q --hard HEAD~');
    await box.gbp(...args);
    expect(box.snapshot()).toBe(merged);
    expect((await box.gbp('undo')).stderr).not.toContain('backup');
    expect([box.git('rev-parse', 'master'), status(box)]).toEqual([before, '']);

    box.sh('rm ../again');
    await box.run('gbp', args);
    box.sh('touch ../again; git reset -q --hard HEAD~; git commit -q --allow-empty -m Mine');
    expect((await box.gbp(...args)).stderr).toContain("'master' no longer has");
  });

  test('a rebase in which the user has gone on is not said to be cleared up', async () => {
    const box = sandbox();
    createPackage(box);
    box.sh(`gbp pq import; for n in 1 2; do echo $n >>foo; git commit -qam $n; done
      git checkout -q master; git commit -q --allow-empty -m Later`);
    box.write('.git/hooks/post-commit', '#!/bin/sh\nrm $0; kill -KILL 0\n', 0o755);
    await box.run('gbp', ['pq', 'rebase']);
    box.sh('git commit -q --allow-empty -m Mine');
    expect((await box.gbp('undo', '--list')).stderr).toContain("the 'git rebase' that is under way is yours");
  });

  test('a commit that git had just made stays, and can be undone', async () => {
    const box = sandbox();
    createPackage(box);
    const before = box.snapshot();
    box.write('.git/hooks/post-commit', '#!/bin/sh\nkill -KILL 0\n', 0o755);
    expect((await box.run('gbp', ['dch', '--new-version=1.0-2', '--commit'])).exitCode).toBe(137);
    (await contextIn(box)).close();
    expect(box.git('show', 'HEAD:debian/changelog')).toContain('1.0-2');
    expect([status(box), stateFiles(box)]).toEqual(['', '']);
    await box.gbp('undo');
    expect(box.snapshot().replace(/.*\trefs\/gbp\/.*\n/, '')).toBe(before);
  });

  test('the same import runs its hook again, and keeps the commits that were pushed', async () => {
    const box = sandbox();
    createPackage(box);
    const args = ['import-orig', '--no-interactive', createTarball(box, '1.1')];
    await box.run('gbp', [...args, '--postimport=echo half >>debian/control; kill -KILL 0']);
    box.sh('git init -q --bare ../up.git; git push -q --mirror ../up.git');
    const pushed = box.snapshot();
    box.env.GIT_COMMITTER_DATE = '2025-01-01T00:00:00Z';
    await box.gbp(...args, '--postimport=echo $GBP_TAG >../ran');
    expect([box.snapshot(), box.read('../ran')]).toEqual([pushed, 'upstream/1.1\n']);
    box.sh('git checkout -q .');
    expect((await box.gbpFails(...args)).stderr).toContain('already exists');
  });

  test('any other command that is run again starts afresh', async () => {
    const box = sandbox();
    createPackage(box);
    box.write('.git/hooks/reference-transaction', '#!/bin/sh\n[ $1 != committed ] || { rm $0; kill -KILL 0; }', 0o755);
    expect((await box.run('gbp', ['pq', 'import'])).exitCode).toBe(137);
    await box.gbp('pq', 'import');
    expect(box.git('branch', '--show-current')).toBe('patch-queue/master');
    expect((await box.gbp('undo', '--list')).stdout).toMatch(/^.* done +gbp pq import\n$/);
  });
});

test.each([`sed -i '1s/"format":2/"format":9/'`, `sed -i '2s/^/garbage/'`])(
  'a journal after %s is set aside, and blocks nothing',
  async (edit) => {
    const { box } = await killed(['files']);
    box.sh(`${edit} .git/gbp/journal/steps`);
    const { messages } = await contextIn(box);
    expect(messages.join()).toContain('Cannot follow the journal');
    expect(box.sh('ls .git/gbp; cat .git/gbp/rescued/*/journal/.gbp-old*')).toMatch(/^rescued\nSource: foo/);
  },
);

test('the journal of a worktree that is gone blocks nothing', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('git worktree add -q -b side ../side');
  await box.run('gbp', ['dch', '--ignore-branch', '-N', '1.0-2', '--postedit=kill -KILL 0'], { cwd: '../side' });
  box.sh('rm -r ../side; git worktree prune');
  expect((await box.gbp('dch', '-N', '1.0-3')).stderr).toContain('was interrupted');
});

// Release 0.1.1 wrote these when it was killed in a hook. Only the sandbox's path is replaced.
describe('a journal of release 0.1.1', () => {
  function install(box: Sandbox, name: string, edit = (text: string) => text) {
    const text = readFileSync(join(import.meta.dirname, 'journals', `${name}-0.1.1.jsonl`), 'utf8');
    box.sh('rm -rf .git/gbp');
    box.write('.git/gbp/journal/steps', edit(text.replaceAll('@BOX@', box.root)));
    return text;
  }

  test('with an import is completed, finished and undone', async () => {
    const box = sandbox();
    createPackage(box);
    const args = ['import-orig', '--no-interactive', createTarball(box, '1.1')];
    await box.gbp(...args);
    const imported = box.snapshot();
    box.sh('rm ../foo_1.1*; git read-tree -m -u HEAD HEAD~');
    const upToCheckout = (text: string) => text.replace(/.*\n$/, '');
    expect(install(box, 'import-orig', upToCheckout)).toContain(box.git('rev-parse', 'master'));
    await box.gbp(...args, '--postimport=touch ../ran');
    expect([box.snapshot(), box.exists('../ran')]).toEqual([imported, true]);
    await box.gbp('undo');
    expect([box.git('tag', '-l', 'upstream/*'), status(box)]).toEqual(['upstream/1.0', '']);
  });

  test('with a changelog that was staged is cleared up', async () => {
    const box = sandbox();
    createPackage(box);
    const before = box.snapshot();
    box.sh('mv debian/changelog ../old; echo new >debian/changelog; git add debian');
    const { ino, size, mtimeNs } = statSync(box.path('debian/changelog'), { bigint: true });
    const text = install(box, 'dch', (steps) => steps.replace(/(?<="after":")[^"]+/, `${ino}:${size}:${mtimeNs}`));
    box.sh(`mv ../old .git/gbp/journal/${/\.gbp-old[^"]+/.exec(text)?.[0]}`);
    await contextIn(box);
    expect(box.snapshot()).toBe(before);
  });
});

test("outside a repository, a killed run's temporary directory goes with the next run", async () => {
  const box = sandbox();
  const script = `${opening}.then(({ context }) => context.effects.temporaryDirectory('.'));`;
  await box.run('node', ['-e', script]);
  expect(box.sh('ls -A')).toMatch(/^\.gbp-tmp/);
  await contextIn(box);
  expect(box.sh('ls -A')).toBe('');
});

test('a claim that outlived its journal goes too', async () => {
  const { box } = await killed(['files']);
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
