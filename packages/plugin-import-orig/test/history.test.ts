import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { createTarball, sandbox } from '../../../test/support/sandbox.ts';
import { commitAll, filesOf, onTerminal, refusal, withRelease } from './support.ts';

function inNewRepository() {
  const box = sandbox();
  box.sh('git init -q foo');
  box.cd('foo');
  return { box, tarball: createTarball(box, '1.1') };
}

describe('work at risk', () => {
  test('in a repository with no commit is named', async () => {
    const { box, tarball } = inNewRepository();
    box.sh('echo a >staged; git add staged; echo mine >foo');
    expect(await refusal(box, 'import-orig', tarball)).toMatch(/staged, foo \(untracked\)/);
  });

  test('is not an untracked file that stays, or that the release has just so', async () => {
    const { box, tarball } = inNewRepository();
    box.sh(`tar -xf ${tarball} --strip-components=1; echo mine >notes; echo edit >>foo`);
    expect(await refusal(box, 'import-orig', tarball)).toContain('foo');
    box.sh("sed -i '$d' foo");
    await box.gbp('import-orig', tarball);
    expect(box.git('status', '--porcelain')).toBe('?? notes');
    await box.gbp('undo');
    box.sh('diff -r -x .git -x notes . ../../downloads/foo-1.1');
  });

  test('does not include the tarball itself', async () => {
    const { box, tarball } = inNewRepository();
    box.sh(`cp ${tarball} .`);
    await box.gbp('import-orig', 'foo-1.1.tar.gz');
    expect(box.git('status', '--porcelain')).toBe('?? foo-1.1.tar.gz');
  });

  test('in another worktree is named', async () => {
    const { box, tarball } = withRelease();
    box.sh('git checkout -qb topic; git worktree add -q ../other master');
    expect(await refusal(box, 'import-orig', tarball)).toMatch(/'master' is checked out in .*other/);
    await box.run('gbp', ['import-orig', tarball], { cwd: '../other/src' });
    expect(box.read('../other/foo')).toContain('1.1');
  });

  test("in the orig's place is kept under another name", async () => {
    const { box, tarball } = withRelease();
    box.write('../foo_1.1.orig.tar.gz', 'mine');
    await refusal(box, 'import-orig', '--postimport=false', tarball);
    await box.gbp('import-orig', tarball);
    expect(box.sh('cat ../foo_1.1.orig.tar.gz.*; readlink ../foo_1.1.orig.tar.gz')).toBe(`mine${tarball}`);
  });
});

describe('a failing hook', () => {
  test('undoes everything, with what the hook had committed', async () => {
    const { box, tarball } = withRelease();
    const hook = '--postimport=gbp dch -N %(version)s --commit; exit 3';
    expect(await refusal(box, 'import-orig', '--pristine-tar', hook, tarball)).toContain('status 3');
    await refusal(box, 'import-orig', '--postunpack=false', tarball);
  });

  test('leaves a new repository empty', async () => {
    const { box, tarball } = inNewRepository();
    await refusal(box, 'import-orig', '--debian-branch=debian/sid', '--postimport=false', tarball);
  });

  test('leaves the import under --no-rollback', async () => {
    const { box, tarball } = withRelease();
    await box.gbpFails('import-orig', '--no-rollback', '--postimport=false', tarball);
    expect(box.git('describe', 'master^2')).toBe('upstream/1.1');
  });
});

test('a conflict names its files, and --no-rollback leaves it to be resolved', async () => {
  const { box, tarball } = withRelease();
  box.sh('echo 1.0 >debian/source/format; echo ours >foo');
  commitAll(box);
  expect(await refusal(box, 'import-orig', tarball)).toMatch(/conflicts in foo\n.*--no-rollback/);
  box.git('checkout', '-q', 'upstream');
  expect((await box.gbpFails('import-orig', '--no-rollback', tarball)).stderr).toMatch(
    /conflicts in foo\n.*git commit/,
  );
  expect(box.git('status', '--porcelain')).toContain('UU foo');
  box.sh('git checkout -q --theirs foo; git commit -qa --no-edit');
  expect(box.git('describe', 'master^2')).toBe('upstream/1.1');
  expect(box.git('log', '-1', '--format=%s')).toBe("Merge tag 'upstream/1.1'");
});

describe('a missing upstream branch', () => {
  test("starts from the remote's, and so does pristine-tar", async () => {
    const { box, tarball } = withRelease();
    await box.gbp('import-orig', '--pristine-tar', tarball);
    box.sh('git clone -q . ../copy');
    box.cd('../copy');
    await box.gbp('import-orig', '--pristine-tar', createTarball(box, '1.2'));
    expect(box.git('rev-parse', 'upstream^', 'pristine-tar^')).toBe(
      box.git('rev-parse', 'origin/upstream', 'origin/pristine-tar'),
    );
  });

  test('is refused while remotes disagree about it and none is origin', async () => {
    const { box, tarball } = withRelease();
    box.sh(`git update-ref refs/remotes/one/upstream master; git update-ref refs/remotes/two/upstream upstream
      git branch -D upstream`);
    expect(await refusal(box, 'import-orig', tarball)).toContain('git branch --track upstream REMOTE/upstream');
    box.git('update-ref', 'refs/remotes/origin/upstream', 'two/upstream');
    await box.gbp('import-orig', tarball);
    expect(box.git('rev-parse', 'upstream^')).toBe(box.git('rev-parse', 'origin/upstream'));
  });

  test('is refused while a tag shows an earlier import, and created once there is none', async () => {
    const { box, tarball } = withRelease();
    box.git('branch', '-D', 'upstream');
    expect(await refusal(box, 'import-orig', tarball)).toContain('git branch upstream upstream/1.0');
    box.git('tag', '-d', 'upstream/1.0');
    await box.gbp('import-orig', tarball);
    expect(box.git('rev-list', '--count', 'upstream')).toBe('1');
  });
});

test('a branch main serves as the Debian branch, and a missing one is named', async () => {
  const { box, tarball } = withRelease();
  box.git('branch', '-m', 'main');
  expect(await refusal(box, 'import-orig', '--debian-branch=sid', tarball)).toContain("no branch 'sid'");
  await box.gbp('import-orig', tarball);
  expect(filesOf(box, 'main')).toContain('doc/news-1.1.txt');
});

describe('name and version', () => {
  test('that look wrong get a warning', async () => {
    const { box, tarball } = withRelease();
    box.sh(`cp ${tarball} ../bar-0.9.tar.gz`);
    const { stderr } = await box.gbp('import-orig', '--download', '../bar-0.9.tar.gz');
    for (const warning of ["another project's", '0.9 is older than 1.0', '--download is obsolete'])
      expect(stderr).toContain(warning);
  });

  test('that are invalid, taken or unknown are refused', async () => {
    const { box, tarball } = withRelease();
    box.sh(`cp ${tarball} ../foo-1.1_beta.tar.gz; tar -C src -czf ../latest.tar.gz .`);
    expect(await refusal(box, 'import-orig', '../foo-1.1_beta.tar.gz')).toContain("'1.1_beta' is not a valid");
    expect(await refusal(box, 'import-orig', '-u', '1;x', tarball)).toContain('not a valid');
    expect(await refusal(box, 'import-orig', '-u1.0', tarball)).toContain("'upstream/1.0' already exists");
    expect(await refusal(box, 'import-orig', '../latest.tar.gz')).toContain('--upstream-version');
  });

  test('come from the leading directory where the file has none', async () => {
    const { box, tarball } = inNewRepository();
    box.sh(`mv ${tarball} ../v1.1.tar.gz`);
    await box.gbp('import-orig', '../v1.1.tar.gz');
    expect(box.sh('git tag; ls ..')).toBe('upstream/1.1\nfoo\nfoo_1.1.orig.tar.gz\nv1.1.tar.gz');
  });

  test('are asked for on a terminal', async () => {
    const { box, tarball } = inNewRepository();
    const { output } = await box.run('python3', ['-c', typist, 'gbp', 'import-orig', tarball]);
    expect(output).toMatch(/package name\? \[foo\][^]*version\? \[1\.1\][^]*'x' is not a valid/);
    expect(box.sh('git tag; ls ..')).toBe('upstream/1.1\nbar_1.1.orig.tar.gz\nfoo');
    expect(
      (await onTerminal(box, `gbp import-orig --no-interactive ${createTarball(box, '1.2')}`)).output,
    ).not.toContain('What is');
    expect(box.git('describe', 'upstream')).toBe('upstream/1.2');
  });
});

/** Runs its arguments on a terminal, and answers each question when it comes. */
const typist = `import os, pty, sys
answers = [b'bar\\n', b'x\\n', b'\\n']
def read(terminal):
    shown = os.read(terminal, 1024)
    if shown.endswith(b'] '): os.write(terminal, answers.pop(0))
    return shown
pty.spawn(sys.argv[1:], read)`;

test("a repack suffix is not part of upstream's tag, and a missing tag is named", async () => {
  const { box, tarball } = withRelease();
  const args = ['import-orig', '--upstream-vcs-tag=v%(version)s', '-u1.1+dfsg1', tarball];
  expect(await refusal(box, ...args)).toContain("'v1.1'");
  box.sh('git tag -am Release v1.1 $(git commit-tree -m Work upstream^{tree})');
  await box.gbp(...args);
  expect(box.git('rev-parse', 'upstream^2')).toBe(box.git('rev-parse', 'v1.1^{}'));
});

test('a version may be given as its tag spells it', async () => {
  const { box, tarball } = withRelease();
  await box.gbp('import-orig', '--no-merge', '-u1.1_rc1', tarball);
  expect(box.exists('../foo_1.1~rc1.orig.tar.gz')).toBe(true);
  await box.gbp('import-ref', '-u1.1_rc1', '--postimport=echo $GBP_UPSTREAM_VERSION >../seen');
  expect(box.read('../seen')).toBe('1.1~rc1\n');
});

test("commit.gpgSign signs the commit that 'git merge' would make, and no other", async () => {
  const { box, tarball } = withRelease();
  box.sh('git config commit.gpgSign yes; git config user.signingKey merges@example.org');
  makeKeys(box);
  expect(await refusal(box, 'import-orig', '--merge-mode=merge', tarball)).toContain('[merge-not-signed]');
  makeKeys(box, 'merges');
  await box.gbp('import-orig', '--merge-mode=merge', tarball);
  expect(box.git('show', '-s', '--format=%G?', 'master', 'upstream')).toBe('G\nN');
});

test('both imports sign their tag with the chosen key', async () => {
  const { box, tarball } = withRelease();
  makeKeys(box, 'tags');
  await refusal(box, 'import-orig', '--sign-tags', '--keyid=nobody@example.org', tarball);
  await box.gbp('import-orig', '--sign-tags', '--keyid=tags@example.org', tarball);
  await box.gbp('import-ref', '--sign-tags', '--keyid=tags@example.org', '--upstream-tree=BRANCH', '-u1.2');
  expect(box.sh('git tag -v upstream/1.1 upstream/1.2 2>&1 | grep -c "Good signature"')).toBe('2');
});

test.each([[[]], [['a', 'b']], [['--uscan', 'a']], [['--init', 'a']]])('the arguments %j are refused', async (args) => {
  expect(await refusal(withRelease().box, 'import-orig', ...args)).toContain('[import-arguments]');
});

describe('import-ref', () => {
  function withUpstreamWork() {
    const { box } = withRelease();
    box.sh('git checkout -qb theirs upstream; echo more >>foo; git commit -qam Work; git checkout -qb sid master');
    return box;
  }
  const importing = [
    'import-ref',
    '--upstream-tree=branch',
    '--upstream-branch=theirs',
    '--debian-branch=sid',
    '-u1.1',
  ];

  test('takes its branches, message and hook from the options', async () => {
    const box = withUpstreamWork();
    await box.gbp(...importing, '--import-msg=Take %(version)s', '--postimport=echo $GBP_BRANCH $GBP_TAG >../seen');
    expect(box.git('log', '-1', '--format=%s')).toBe('Take 1.1');
    expect(box.read('foo')).toContain('more');
    expect(box.read('../seen')).toBe('sid upstream/1.1\n');
  });

  test('changes nothing in a dry run or when its hook fails, unless under --no-rollback', async () => {
    const box = withUpstreamWork();
    expect((await box.gbp(...importing, '--dry-run')).output).toContain('Would change foo');
    await refusal(box, ...importing, '--postimport=false');
    expect(box.git('tag', '-l', 'upstream/1.1')).toBe('');
    await box.gbpFails(...importing, '--postimport=false', '--no-rollback');
    expect(box.git('describe', 'sid^2')).toBe('upstream/1.1');
  });

  test('names what is missing', async () => {
    const box = withUpstreamWork();
    expect(await refusal(box, 'import-ref', '--upstream-tree=BRANCH')).toContain('--upstream-version');
    expect(await refusal(box, 'import-ref', '-u1.1')).toContain("no tag 'upstream/1.1'");
    expect(await refusal(box, 'import-ref', '-u1.1', '--upstream-tree=nothing')).toContain("'nothing'");
  });
});

test.each(['-Xtheirs', '--no-ff --strategy-option ours'])(
  "the branch's mergeOptions %s settle a conflict",
  async (options) => {
    const { box, tarball } = withRelease('echo theirs >foo');
    box.sh(`echo ours >foo; git commit -qam Change; git config branch.master.mergeOptions '${options}'`);
    await box.gbp('import-orig', '--merge-mode=merge', '--dry-run', tarball);
    await box.gbp('import-orig', '--merge-mode=merge', tarball);
    const tree = box.git('rev-parse', 'HEAD^{tree}');
    box.sh('git reset -q --hard HEAD^; git merge -q --no-edit upstream/1.1');
    expect(box.git('rev-parse', 'HEAD^{tree}')).toBe(tree);
  },
);
