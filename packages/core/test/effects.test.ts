import { describe, expect, test } from 'vitest';
import { contextIn, createPackage, sandbox } from '../../../test/support/sandbox.ts';

async function setUp(options?) {
  const box = sandbox();
  createPackage(box);
  box.sh(`git checkout -qb next; git rm -qr src; echo now a file >src; echo new >$'caf\\xe9'; echo more >>foo
    git add .; git commit -qm Next; git checkout -q master`);
  const [master, next] = [box.git('rev-parse', 'master'), box.git('rev-parse', 'next')];
  const { context, messages } = await contextIn(box, options);
  const { effects } = context;
  const changeEverything = async () => {
    await effects.updateRefs(
      [
        { ref: 'refs/heads/master', from: master, to: next },
        { ref: 'refs/tags/new', from: undefined, to: next },
      ],
      'test',
    );
    await effects.updateWorkTree(master, next);
    await effects.writeFile('debian/control', 'replaced\n');
    await effects.writeFile('../deep/er/file', 'new\n');
    await effects.symlink('foo', '../link');
    await effects.remove('debian/source');
    await effects.commit({ paths: ['debian'], message: 'Edit' });
    await effects.setHead('next');
  };
  return { box, context, effects, messages, master, next, changeEverything };
}

describe('a transaction', () => {
  test('applies every kind of change and leaves no state behind', async () => {
    const { box, effects, changeEverything } = await setUp();
    await effects.transaction(changeEverything);
    expect(box.git('log', '-2', '--format=%s', 'master')).toBe('Edit\nNext');
    expect(box.git('diff', 'master', '--stat')).toBe('');
    expect(box.git('symbolic-ref', 'HEAD')).toBe('refs/heads/next');
    expect(box.read('../deep/er/file')).toBe('new\n');
    expect(box.sh('ls -A .git/gbp')).not.toMatch(/journal|lock/);
  });

  test('undoes every kind of change when it fails', async () => {
    const { box, effects, changeEverything } = await setUp();
    const before = box.snapshot();
    const failing = effects.transaction(async () => {
      await changeEverything();
      throw new Error('stop');
    });
    await expect(failing).rejects.toThrow('stop');
    expect(box.snapshot()).toBe(before);
    expect(box.sh('ls -A ..')).toBe('foo');
    expect(box.git('status', '--porcelain')).toBe('');
  });

  test("undoes a failed hook's commit and edits, and keeps both", async () => {
    const { box, effects, master, next } = await setUp();
    box.sh('echo mine >>debian/control; sleep 0.02');
    const before = box.snapshot();
    const failing = effects.transaction(async () => {
      await effects.updateRefs([{ ref: 'refs/heads/master', from: master, to: next }], 'test');
      await effects.updateWorkTree(master, next);
      await effects.shell('echo a >added; git add added; git commit -qm Hook; echo edit >>debian/rules; false');
    });
    await expect(failing).rejects.toMatchObject({ code: 'program-failed' });
    expect(box.sh('git log -1 --format=%s --glob=refs/gbp/backup')).toBe('Hook');
    expect(box.snapshot().replace(/.*\trefs\/gbp\/.*\n/, '')).toBe(before);
    expect(box.sh('tail -n1 .git/gbp/rescued/*/debian/rules')).toBe('edit');
  });

  test('leaves alone what was staged, removed or renamed before it, and announces its undo once', async () => {
    const { box, effects, messages, master, next } = await setUp();
    box.sh(
      'git rm -q debian/rules; git mv debian/control renamed; rm foo debian/source/format; echo a >new; git add new',
    );
    const before = box.snapshot();
    const failing = effects.transaction(async () => {
      await effects.updateWorkTree(master, next);
      await effects.transaction(async () => {
        await effects.setConfig('acme.key', 'value');
        throw new Error('stop');
      });
    });
    await expect(failing).rejects.toThrow('stop');
    expect([box.snapshot(), messages]).toEqual([before, ['Undoing the changes of this run']]);
    expect(box.git('config', '--list')).not.toContain('acme');
  });

  test('keeps a copy of what a checkout overwrites in an ignored, nested repository', async () => {
    const { box, effects, master } = await setUp();
    box.sh(`git checkout -q next; mkdir -p lib/sub/dir; touch lib/sub/{a,dir/b}; git add .; git commit -qm Lib
      git checkout -q master; echo lib >.git/info/exclude; git init -q lib/sub; echo mine | tee lib/sub/{a,dir,other}`);
    await effects.updateWorkTree(master, 'next');
    expect(box.sh('cd .git/gbp/rescued/*; grep -r . | sort')).toBe('lib/sub/a:mine\nlib/sub/dir:mine');
  });

  test.each([
    ['rebase', 'git checkout -q next; git rebase -q --exec false HEAD~ || true'],
    ['bisect', 'git worktree add -q ../other next; cd ../other; git bisect start next next~2'],
    // As worktree.useRelativePaths records it.
    [
      'rebase.*worktree .*/work/other$',
      `git worktree add -q ../other next; git -C ../other rebase -q --exec false HEAD~ || true
       echo ../../../../other/.git >.git/worktrees/other/gitdir`,
    ],
  ])('moves no branch during a %s', async (pattern, script) => {
    const { box, effects, master, next } = await setUp();
    box.sh(`(${script}) 2>&1`);
    const moving = effects.updateRefs([{ ref: 'refs/heads/next', from: next, to: master }], 'test');
    await expect(moving).rejects.toThrow(new RegExp(pattern));
    expect(box.git('rev-parse', 'next')).toBe(next);
  });

  test('refuses to overwrite local work, and leaves it alone', async () => {
    const { box, effects, master, next } = await setUp();
    box.sh('echo staged >>foo; git add foo');
    const before = box.snapshot();
    await expect(effects.updateWorkTree(master, next)).rejects.toThrow(/foo/);
    expect(box.snapshot()).toBe(before);
  });

  test.each(['checkout', 'merge'])('keeps a copy of the ignored files that a %s overwrites', async (kind) => {
    const { box, effects, messages, master } = await setUp();
    box.sh(`git checkout -q next; mkdir lib; touch lib/new build notes; git add .; git commit -qm More; git checkout -q master
      printf '%s\\n' lib build notes '*.o' >.gitignore; mkdir build
      for file in lib build/log notes src/old.o elsewhere.o; do echo "my $file" >$file; done`);
    if (kind === 'checkout') await effects.updateWorkTree(master, 'next');
    else await effects.integrate({ command: 'merge', revision: 'next', flags: ['-q'], failure: new Error('failed') });
    expect(box.sh('git diff next; cat elsewhere.o')).toBe('my elsewhere.o');
    expect(box.sh('cd .git/gbp/rescued/*; grep -r . | sort').split('\n')).toEqual(
      ['build/log', 'lib', 'notes', 'src/old.o'].map((file) => `${file}:my ${file}`),
    );
    expect(messages.join()).toContain('.git/gbp/rescued');
  });

  test('moves no ref when one has changed meanwhile', async () => {
    const { box, effects, next } = await setUp();
    const before = box.snapshot();
    const updates = [
      { ref: 'refs/tags/new', from: undefined, to: next },
      { ref: 'refs/heads/upstream', from: next, to: next },
    ];
    await expect(effects.updateRefs(updates, 'test')).rejects.toMatchObject({ code: 'refs-not-updated' });
    expect(box.snapshot()).toBe(before);
  });

  test('keeps a second run out, and names the holder', async () => {
    const { box, effects } = await setUp();
    const other = await contextIn(box);
    await effects.transaction(async () => {
      await expect(other.context.effects.setHead('next')).rejects.toThrow(`'gbp test' (process ${process.pid})`);
    });
    await other.context.effects.setHead('next');
    expect(box.git('symbolic-ref', 'HEAD')).toBe('refs/heads/next');
  });
});

test('a dry run describes each change and writes nothing, not even objects', async () => {
  const { box, context, effects, messages, changeEverything } = await setUp({ dryRun: true });
  const everything = () => box.sh('find .. | sort') + box.snapshot();
  const before = everything();
  const blob = await context.repository.writeBlob('only for this run');
  await effects.transaction(changeEverything);
  expect(String((await context.repository.readObject(blob))?.content)).toBe('only for this run');
  expect(everything()).toBe(before);
  expect(messages.join('\n')).toMatch(/Would move refs\/heads\/master[^]*Would change foo[^]*\+replaced/);
});

test('a written file keeps its mode, and a link to it stays a link', async () => {
  const { box, effects } = await setUp();
  box.sh('ln -s foo link');
  await effects.writeFile('link', 'new');
  expect(box.sh('readlink link; stat -c %a foo; cat foo')).toBe('foo\n755\nnew');
});

test('writing a file never replaces a directory', async () => {
  const box = sandbox();
  box.write('work/notes', 'mine');
  const { context } = await contextIn(box);
  await expect(context.effects.writeFile('work', 'text')).rejects.toThrow('EISDIR');
  expect(box.read('work/notes')).toBe('mine');
});

describe.each([false, true])('with dryRun %s', (dryRun) => {
  test('a commit takes absolute paths, and fails where there is nothing to commit', async () => {
    const { box, effects, messages } = await setUp({ dryRun });
    const commit = (...paths: string[]) => effects.commit({ paths, message: 'Note' });
    await expect(commit('foo')).rejects.toThrow('nothing to commit: no change in foo');
    await expect(commit('missing')).rejects.toThrow('no such file as missing');
    await expect(commit(box.path('../outside'))).rejects.toMatchObject({ code: 'commit-outside-tree' });
    box.sh('git rm -q debian/rules');
    await effects.writeFile('debian/note', 'text');
    await commit(box.path('debian/note'), 'debian/rules');
    if (dryRun) expect(messages.at(-1)).toBe('Would commit debian/note, debian/rules: Note');
    else expect(box.git('show', '--format=', '--name-status')).toBe('A\tdebian/note\nD\tdebian/rules');
  });

  test('in safe mode, no link leads a change out of the work tree', async () => {
    const box = sandbox();
    createPackage(box);
    box.sh(
      'mkdir ../out; echo mine >../out/file; ln -s ../out dir; ln -s ../out/file file; ln -s .git/hooks hooks; ln -s foo in',
    );
    box.env.GBP_SAFE = '1';
    const { effects } = (await contextIn(box, { dryRun })).context;
    const attempts = [
      ...['file', 'dir/new/deep', 'hooks/pre-commit'].map((path) => () => effects.writeFile(path, 'x')),
      () => effects.remove('dir/file'),
      () => effects.move('dir/file', 'taken'),
      () => effects.symlink('foo', 'dir/link'),
      () => effects.makeDirectory('dir/new'),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toMatchObject({ code: 'link-leaves-tree' });
    await effects.writeFile('in', 'x');
    await effects.remove('file');
    expect(box.sh('grep -r . ../out; ls ../out')).toBe('../out/file:mine\nfile');
  });
});

test("git's hooks run where git would run them, with the user's locale and settings", async () => {
  const { box, effects, master, next } = await setUp();
  box.git('config', 'core.hooksPath', '../hooks');
  box.git('config', 'color.ui', 'always');
  for (const hook of ['post-checkout', 'post-merge', 'pre-commit'])
    box.write(`../hooks/${hook}`, `#!/bin/sh\necho ${hook} "$@" $LC_ALL $(git config color.ui) >>../ran`, 0o755);
  await effects.updateWorkTree(master, next, { merge: true });
  await effects.setHead('next');
  box.write('foo', 'edited');
  await effects.commit({ paths: ['foo'], message: 'Edit' });
  const calls = ['post-merge 0', `post-checkout ${master} ${next} 1`, 'pre-commit'];
  expect(box.read('../ran')).toBe(calls.map((call) => `${call} C.UTF-8 always\n`).join(''));
});

test.each([
  ['group', '-g+rw'],
  ['0664', '-g+rw,o+r'],
])('with core.sharedRepository %s, colleagues can use all of our state, also the older', async (setting, mode) => {
  const box = sandbox();
  createPackage(box);
  box.sh(`umask 077; gbp dch -N 1.0-2 --commit; git config core.sharedRepository ${setting}
    setsid -w gbp dch -N 1.0-3 --postedit='kill -KILL 0' || true`);
  expect(box.sh(`find .git/gbp ! -name '.gbp-old*' ! -perm ${mode}; ls .git/gbp/journal/steps`)).toBe(
    '.git/gbp/journal/steps',
  );
});
