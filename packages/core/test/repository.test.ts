import { describe, expect, test } from 'vitest';
import { commitChange, contextIn, createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

function history() {
  const box = sandbox();
  createPackage(box);
  commitChange(box, 'First\n\nWith a bödy.', 'Dév One <one@example.org>');
  box.sh(`git checkout -q upstream; echo more >>foo; GIT_COMMITTER_DATE=2024-02-01T00:00:00+0100 git commit -qam Upstream
    git tag upstream/1.1; git checkout -q master; git merge -q --no-edit upstream; git gc -q`);
  commitChange(box, 'Second');
  return box;
}

describe.each(['git', 'isomorphic-git'])('reading through %s', (implementation) => {
  async function open(box: Sandbox) {
    const { PATH } = box.env;
    if (implementation !== 'git') box.env.PATH = box.bin;
    const { context } = await contextIn(box);
    box.env.PATH = PATH;
    return context.repository;
  }

  test('resolves revisions as git does', async () => {
    const box = history();
    const repository = await open(box);
    const short = box.git('rev-parse', '--short', 'HEAD~2');
    const revisions = ['HEAD', 'master~1^2', 'HEAD^', 'debian/1.0-1', 'debian/1.0-1^{commit}', 'refs/heads/upstream'];
    for (const revision of [...revisions, 'upstream/1.0^{tree}', 'HEAD:debian/source', short]) {
      expect(await repository.resolve(revision), revision).toBe(box.git('rev-parse', revision));
    }
    for (const revision of ['nothing', 'HEAD:nothing', 'HEAD:foo/below', 'HEAD~9', '--all', '1'.repeat(40)]) {
      expect(await repository.resolve(revision), revision).toBeUndefined();
    }
    expect(String(await repository.readFile('HEAD', 'debian/control'))).toBe(box.read('debian/control'));
  });

  test('lists refs, trees and configuration', async () => {
    const box = history();
    const repository = await open(box);
    expect((await repository.refs('refs/tags')).map(({ name, target }) => `${name} ${target}`)).toEqual(
      ['debian/1.0-1', 'upstream/1.0', 'upstream/1.1'].map(
        (tag) => `refs/tags/${tag} ${box.git('rev-parse', `${tag}^{}`)}`,
      ),
    );
    const entries = await repository.listTree('HEAD');
    expect(entries.map(({ mode, id, path }) => `${mode} blob ${id}\t${path}`).join('\n')).toBe(
      box.git('ls-tree', '-r', 'HEAD'),
    );
    expect((await repository.gitConfig()).get('user.email')).toBe('maintainer@example.org');
  });

  test.each([
    [{}, []],
    [{ exclude: ['debian/1.0-1'], noMerges: true }, ['^debian/1.0-1', '--no-merges']],
    [{ firstParent: true, limit: 3 }, ['--first-parent', '-3']],
    [{ paths: ['debian/'] }, ['--', 'debian/']],
    [{ paths: ['foo'], limit: 1 }, ['-1', '--', 'foo']],
  ])('walks history with %j', async (query, args) => {
    const box = history();
    const commits = await (await open(box)).log({ include: ['HEAD'], ...query });
    const text = commits.map(
      ({ id, author, committer, message }) => `${id} ${author.name} ${committer.date} ${message}`,
    );
    expect(text.join('\n').trimEnd()).toBe(box.git('log', '--date=raw', '--format=%H %an %cd %B', 'HEAD', ...args));
  });

  test('finds merge bases and the nearest tag', async () => {
    const box = history();
    const repository = await open(box);
    expect(await repository.mergeBase('debian/1.0-1', 'upstream')).toBe(box.git('rev-parse', 'upstream/1.0^{}'));
    expect(await repository.isAncestor('upstream', 'master')).toBe(true);
    expect(await repository.isAncestor('master', 'upstream')).toBe(false);
    expect(await repository.nearestTag('HEAD', 'upstream/*')).toBe('upstream/1.1');
    expect(await repository.nearestTag('HEAD~2', 'upstream/*')).toBe('upstream/1.0');
    expect(await repository.nearestTag('HEAD', 'v*')).toBeUndefined();
  });

  test('reports the status from a subdirectory', async () => {
    const box = history();
    box.sh('echo x >>foo; echo x >added; git add added; echo x >untracked; rm debian/notes');
    box.cd('debian');
    const status = await (await open(box)).status();
    expect(status.map(({ code, path }) => `${code} ${path}`).sort()).toEqual([
      ' D debian/notes',
      ' M foo',
      '?? untracked',
      'A  added',
    ]);
  });

  test('works in a linked worktree and in a bare repository', async () => {
    const box = history();
    box.sh('git worktree add -q ../linked upstream; git clone -q --bare . ../bare.git');
    for (const [directory, branch, bare] of [
      ['linked', 'upstream', false],
      ['bare.git', 'master', true],
    ] as const) {
      box.cd(`../${directory}`);
      const repository = await open(box);
      expect(repository).toMatchObject({ root: box.cwd, bare });
      expect(await repository.currentBranch()).toBe(branch);
      expect(await repository.resolve('HEAD')).toBe(box.git('rev-parse', 'HEAD'));
    }
  });
});

describe.each(['sha1', 'sha256'])('writing with %s', (hash) => {
  test('makes the objects that git makes', async () => {
    const box = sandbox();
    box.env.GIT_DEFAULT_HASH = hash;
    createPackage(box);
    const { repository } = (await contextIn(box)).context;
    const tree = await repository.writeTree('HEAD', [
      { mode: '100644', id: await repository.writeBlob('new\n'), path: Buffer.from('a "b"/é') },
      { mode: '0', id: '', path: Buffer.from('debian') },
    ]);
    const commit = await repository.writeCommit({ tree, parents: ['HEAD'], message: 'Change\n' });
    const tag = await repository.writeTag({ name: 'v2', target: commit, message: 'Two  \n\n' });
    expect(box.git('for-each-ref', 'refs/gbp')).toBe('');

    box.write('a "b"/é', 'new\n');
    box.sh('git rm -qr debian; git add .; git commit -qm Change; git tag -am Two v2');
    expect(tag).toBe(box.git('rev-parse', 'v2'));
    expect(await repository.writeTree(undefined, [])).toBe(box.sh('git mktree </dev/null'));
    expect(box.sh('git fsck 2>&1 | grep commit || true')).toBe('');
  });

  test('changes a tree as the index does', async () => {
    const box = sandbox();
    box.env.GIT_DEFAULT_HASH = hash;
    createPackage(box);
    const { repository } = (await contextIn(box)).context;
    const [blob, debian] = [box.git('rev-parse', 'HEAD:foo'), box.git('rev-parse', 'HEAD:debian')];
    const entries = [
      ['0', '', 'debian/source/format'],
      ['0', '', 'foo/absent'],
      ['040000', debian, 'copy'],
      ['0', '', 'copy/rules'],
      ['120000', blob, 'debian/control/was-a-file'],
      ['100755', blob, 'src'],
    ].map(([mode, id, path]) => ({ mode, id, path: Buffer.from(path) }));
    const expected = box.sh(`git read-tree --prefix=copy ${debian}
      git rm -qrf --cached debian/source/format copy/rules debian/control src
      git update-index --add --cacheinfo 120000,${blob},debian/control/was-a-file --cacheinfo 100755,${blob},src
      git write-tree`);
    expect(await repository.writeTree('HEAD', entries)).toBe(expected);
  });

  test('signs a tag without storing it under its name', async () => {
    const box = sandbox();
    box.env.GIT_DEFAULT_HASH = hash;
    createPackage(box);
    box.sh("gpg -q --batch --passphrase '' --quick-gen-key maintainer@example.org ed25519 sign");
    try {
      const { repository } = (await contextIn(box)).context;
      const tag = { name: 'v2', target: 'HEAD', message: 'Two', sign: true };
      const id = await repository.writeTag({ ...tag, keyId: 'maintainer@example.org' });
      expect(box.sh(`git verify-tag ${id} 2>&1`)).toContain('Good signature');
      expect(box.git('tag', '-l', 'v2')).toBe('');
      await expect(repository.writeTag({ ...tag, keyId: 'nobody' })).rejects.toMatchObject({ code: 'tag-not-signed' });
    } finally {
      box.sh('gpgconf --kill gpg-agent');
    }
  });
});

test("passes on git's reason for refusing a repository", async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('git worktree add -q ../linked upstream');
  box.cd('../linked');
  box.env.GIT_TEST_ASSUME_DIFFERENT_OWNER = '1';
  const { context } = await contextIn(box);
  expect(() => context.repository).toThrow(/dubious ownership/);
});

test('a bare repository that a command goes to is used under safe.bareRepository, but not one inside a checkout', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(
    'git clone -q --bare . ../named.git; cp -r ../named.git embedded.git; git config --global safe.bareRepository explicit',
  );
  const { context } = await contextIn(box);
  expect(await (await context.enter('../named.git')).repository.resolve('master')).toBe(box.git('rev-parse', 'master'));
  expect((await context.enter('embedded.git')).inRepository).toBe(false);
});

test('a dry run reads the objects of GIT_OBJECT_DIRECTORY', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('mv .git/objects ../objects');
  box.env.GIT_OBJECT_DIRECTORY = box.path('../objects');
  const { context } = await contextIn(box, { dryRun: true });
  expect(String(await context.repository.readFile('HEAD', 'foo'))).toBe(box.read('foo'));
});

test('HEAD may be a link, to a packed ref too', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(
    'git -c core.preferSymlinkRefs=true symbolic-ref HEAD refs/heads/master; git pack-refs --all; test -L .git/HEAD',
  );
  expect(await (await contextIn(box)).context.repository.currentBranch()).toBe('master');
});

test('the working copy of a read-only repository can be exported', () => {
  const box = sandbox();
  createPackage(box);
  box.sh('echo new >unknown; chmod -R a-w .');
  // Without its capabilities, root is bound by file modes too.
  const bound = process.geteuid?.() === 0 ? 'setpriv --bounding-set=-all --inh-caps=-all' : '';
  box.sh(`${bound} gbp buildpackage --git-export-dir=../area --git-export=WC --git-builder='cp unknown ..'`);
  expect(box.read('../area/unknown')).toBe('new\n');
});

test('a file that is too large to read is refused, not reported as a bug', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh('truncate -s 3G debian/changelog');
  expect((await box.gbpFails('dch')).stderr).toContain('[file-too-big]');
});
