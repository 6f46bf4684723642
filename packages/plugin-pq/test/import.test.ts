import { expect, test } from 'vitest';
import {
  branch,
  commitAll,
  listPatch,
  mailHeader,
  numberDiff,
  patchedPackage,
  plainPackage,
  status,
  treeByDpkg,
} from './support.ts';

test('every kind of diff gives the tree of dpkg-source, and export changes nothing', async () => {
  const box = plainPackage();
  box.sh(`printf 'a\\r\\nb\\r\\n' >dos; printf 'last' >unended; seq 50 >'two words'; seq 60 90 >left; seq 200 230 >right
    seq 300 330 >model; echo gone >emptied; printf 'caf\\xe9\\n' >$'caf\\xe9'`);
  commitAll(box, 'More sources');
  const fromGit = (change: string) =>
    `${box.sh(`${change}; git add -A -- . ':!debian'; git diff --cached -B -C; git reset -q --hard`)}\n`;
  const moves = fromGit('mv left tmp; mv right left; mv tmp right');
  const kinds = fromGit(
    `mv doc manual; chmod -x foo; ln -s foo link; cp model copy; echo 9 >>model; echo 51 >>'two words'`,
  );
  const patches = {
    moves,
    kinds,
    offset: numberDiff(9, 'nine').replace('-8,3 +8,3', '-14,3 +14,3'),
    'saved-with-crlf': (mailHeader('CRLF') + numberDiff(20, 'twenty')).replaceAll('\n', '\r\n'),
    'orig-name': numberDiff(25, 'x').replace('a/src/numbers.txt', 'foo.orig/src/numbers.txt.orig\t2020-01-01'),
    dos: '--- a/dos\n+++ b/dos\n@@ -1,2 +1,2 @@\n a\r\n-b\r\n+c\r\n',
    unended: '--- a/unended\n+++ b/unended\n@@ -1 +1,2 @@\n-last\n\\ No newline at end of file\n+last\n+more\n',
    emptied: '--- a/emptied\n+++ b/emptied\n@@ -1 +0,0 @@\n-gone\n',
    created: '--- a/new/dir/file\t1970-01-01\n+++ b/new/dir/file\t2020-01-01\n@@ -0,0 +1 @@\n+new\n-- \n2.39\n',
    twice: numberDiff(2, 'two') + numberDiff(29, 'twenty-nine'),
    latin1: Buffer.from('--- a/caf\xe9\n+++ b/caf\xe9\n@@ -1 +1 @@\n-caf\xe9\n+th\xe9\n', 'latin1'),
    empty: '',
  };
  for (const [name, content] of Object.entries(patches)) listPatch(box, name, content);
  commitAll(box, 'Add patches');
  const expected = treeByDpkg(box);

  await box.gbp('pq', 'import');
  expect([branch(box), box.git('rev-parse', 'HEAD^{tree}'), status(box)]).toEqual(['patch-queue/master', expected, '']);
  await box.gbp('pq', 'export');
  expect([branch(box), status(box)]).toEqual(['master', '']);
  box.git('fsck', '--strict');
});

test("git's binary diffs and -pN apply, as they do in gbp", async () => {
  const box = plainPackage();
  box.sh("(printf '\\0'; seq 5000) >large.bin");
  commitAll(box, 'Add a binary');
  const diff = box.sh(
    `sed -i s/^2500$/changed/ large.bin; printf '\\0\\1' >small.bin; git add .; git diff --cached --binary`,
  );
  const wanted = box.git('ls-files', '--stage', '*.bin');
  box.git('reset', '-q', '--hard');
  expect(diff).toMatch(/^delta [^]*^literal /m);
  listPatch(box, 'binary', `${diff}\n`);
  listPatch(box, 'zero', numberDiff(5, 'five').replace(/ [ab]\//g, ' '), 'zero -p0');
  listPatch(box, 'two', numberDiff(9, 'nine').replace(/ [ab]\//g, ' x/y/'), 'two -p2 # deep');
  commitAll(box, 'Add patches');

  expect((await box.gbp('pq', 'import')).stderr).toContain('dpkg-source cannot apply');
  expect(box.git('ls-files', '--stage', '*.bin')).toBe(wanted);
  expect(box.read('src/numbers.txt')).toMatch(/five[^]*nine/);
  box.sh('sed -i s/nine/NINE/ src/numbers.txt; git commit -qa --amend --no-edit');
  await box.gbp('pq', 'export');
  expect(box.read('debian/patches/series')).toBe('binary\nzero -p0\ntwo # deep\n');
  expect(status(box)).toBe(' M debian/patches/series\n M debian/patches/two');
});

test('a bad date, a Latin-1 author, no address and a form feed are read and kept', async () => {
  const box = plainPackage();
  listPatch(box, 'date', `From: A <a@example.org>\nDate: some day\nSubject: Date\n\n${numberDiff(3, 'x')}`, 'date\n\f');
  listPatch(
    box,
    'latin',
    Buffer.from(`Author: Ren\xe9e <r@example.org>\nDescription: \xc9t\xe9\n${numberDiff(9, 'x')}`, 'latin1'),
  );
  listPatch(box, 'name', `From: Only Name\nSubject: Name\n\nGbp-Pq: Ignore\n${numberDiff(15, 'x')}`, '\f  name \r');
  commitAll(box, 'Add patches');
  const expected = treeByDpkg(box);
  expect((await box.gbp('pq', 'import')).stderr).toContain("cannot read the date 'some day'");
  expect(box.git('rev-parse', 'HEAD^{tree}')).toBe(expected);
  expect(box.git('log', '-3', '--format=%an|%ae|%s')).toBe(
    'Only Name||Name\nRenée|r@example.org|Été\nA|a@example.org|Date',
  );
  await box.gbp('pq', 'export');
  expect(status(box)).toBe('');
});

test.each([
  ['a byte-order mark', Buffer.from('\uFEFFfive.patch\r\ntopic/twenty.patch')],
  ['UTF-16', Buffer.from('\uFEFF# note\r\nfive.patch\r\n./topic/twenty.patch\r\n', 'utf16le')],
])('a series with %s', async (_, content) => {
  const box = patchedPackage();
  box.write('debian/patches/series', content);
  commitAll(box, 'Save it elsewhere');
  await box.gbp('pq', 'import');
  expect(box.read('src/numbers.txt')).toMatch(/five[^]*twenty/);
  await box.gbp('pq', 'export');
  expect(status(box)).toBe('');
});

test('trailing white space in the context is overlooked, with a warning', async () => {
  const box = plainPackage();
  listPatch(box, 'spaces', numberDiff(5, 'five').replace(' 4\n', ' 4 \n'));
  commitAll(box, 'Add a patch');
  expect((await box.gbp('pq', 'import')).stderr).toContain('which dpkg-source refuses');
  expect(box.read('src/numbers.txt')).toContain('\n4\nfive\n6\n');
});

test('a patch that no longer applies is named with its hunk and the last commit that fits', async () => {
  const box = patchedPackage();
  const fitting = box.git('rev-parse', 'HEAD');
  box.sh(`sed -i s/^21$/other/ src/numbers.txt; git commit -qam 'New upstream'; git commit -q --allow-empty -m Later`);
  const before = box.snapshot();
  const { stderr } = await box.gbpFails('pq', 'import', '--time-machine=2');
  expect(stderr).toContain('topic/twenty.patch:8: hunk 1 of 1 does not match src/numbers.txt near line 19');
  expect(stderr).toMatch(new RegExp(`${fitting.slice(0, 7)}, 2 commits back.*--time-machine=3`));
  expect(box.snapshot()).toBe(before);

  await box.gbp('pq', 'import', '--time-machine=3');
  expect(box.git('rev-parse', 'HEAD~2')).toBe(fitting);
  expect((await box.gbpFails('pq', 'rebase')).stderr).toContain('git rebase --continue');
  expect((await box.gbpFails('pq', 'export')).stderr).toContain("A 'git rebase' is not finished");
  box.git('rebase', '--skip');
  await box.gbp('pq', 'export');
  expect(status(box)).toBe(' M debian/patches/series\n D debian/patches/topic/twenty.patch');
});

test('patches that cannot be used are refused by name, and nothing moves', async () => {
  const box = patchedPackage();
  box.sh('ln -s src link');
  commitAll(box, 'Add a link');
  const create = (path: string) => `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+x\n`;
  const cases: [content: string, said: string, line?: string][] = [
    [numberDiff(5, 'five'), 'bad:3: hunk 1 of 1 seems to be applied already'],
    [numberDiff(9, 'x').replace(' 10\n', 'text\n'), 'bad:7: the hunk is shorter'],
    ['Only words\n', 'no unified diff'],
    [numberDiff(9, 'x').replaceAll('numbers', 'absent'), 'there is no file src/absent.txt'],
    [create('foo'), 'exists already'],
    [create('../outside'), 'not a path inside'],
    [create('.git/config'), 'not a path inside'],
    [create('link/file'), 'link is in the way'],
    [create('src'), 'src/ is in the way'],
    ['', 'series:1: there is no file debian/patches/absent', 'absent'],
    ['', "series:1: '../control' is outside", '../control'],
  ];
  for (const [content, said, line] of cases) {
    box.write('debian/patches/series', line ? '' : 'five.patch\n');
    listPatch(box, 'bad', content, line);
    const before = box.snapshot();
    const { stderr } = await box.gbpFails('pq', 'import', '--ignore-new', '--time-machine=1');
    expect(stderr).toContain(said);
    expect(box.snapshot()).toBe(before);
  }
});

test('uncommitted changes stop an import, unless --ignore-new', async () => {
  const box = patchedPackage();
  listPatch(box, 'late', numberDiff(9, 'nine'));
  expect((await box.gbpFails('pq', 'import')).stderr).toContain('--ignore-new');
  await box.gbp('pq', 'import', '--ignore-new');
  expect(box.read('src/numbers.txt')).toContain('nine');
});

test('--force and drop keep a backup of work that was not exported, and only then', async () => {
  const box = patchedPackage();
  const backups = () => box.git('for-each-ref', '--format=%(subject)', 'refs/gbp/backup');
  await box.gbp('pq', 'import');
  await box.gbpFails('pq', 'import');
  await box.gbp('pq', 'import', '--force');
  expect(backups()).toBe('');

  box.sh("echo x >>foo; git commit -qam 'Unexported'");
  expect((await box.gbp('pq', 'import', '--force')).stderr).toMatch(
    /backup is at refs\/gbp\/backup\/patch-queue\/master-/,
  );
  expect([backups(), box.git('log', '-1', '--format=%s'), status(box)]).toEqual(['Unexported', 'Spell twenty', '']);
  box.sh("git commit -q --amend -m 'Reworded'");
  await box.gbp('pq', 'drop');
  expect([backups().split('\n').sort(), branch(box)]).toEqual([['Reworded', 'Unexported'], 'master']);
  expect((await box.gbp('pq', 'drop')).stdout).toContain('no branch');
});

test("git's post-checkout hook learns of a queue that is replaced while it is checked out", async () => {
  const box = patchedPackage();
  await box.gbp('pq', 'import');
  box.sh("echo x >>foo; git commit -qam 'Unexported'");
  const old = box.git('rev-parse', 'HEAD');
  box.write('.git/hooks/post-checkout', '#!/bin/sh\necho "$@" >>../ran', 0o755);
  await box.gbp('pq', 'import', '--force');
  expect(box.read('../ran')).toBe(`${old} ${box.git('rev-parse', 'HEAD')} 1\n`);
});

test('--pq-from=TAG puts the queue on the upstream tag', async () => {
  const box = patchedPackage();
  box.sh('git tag v1.0 upstream; git rm -qr src doc foo; git commit -qm "Keep only debian/"');
  const flags = ['--pq-from=tag', '--upstream-tag=v%(version)s'];
  expect((await box.gbpFails('pq', 'import', '--pq-from=TAG', '--upstream-tag=x%(version)s')).stderr).toContain(
    "'x1.0'",
  );
  await box.gbp('pq', 'import', ...flags);
  expect([box.git('rev-parse', 'HEAD~2'), box.exists('debian')]).toEqual([box.git('rev-parse', 'v1.0'), false]);
  await box.gbp('pq', 'rebase', ...flags);
  box.sh('sed -i s/twenty/XX/ src/numbers.txt; git commit -qa --amend --no-edit');
  await box.gbp('pq', 'export', ...flags);
  expect(status(box)).toBe(' M debian/patches/topic/twenty.patch');
});

test('switch imports when it must, from any directory, and minds other worktrees', async () => {
  const box = patchedPackage();
  box.cd('debian');
  await box.gbp('pq', 'switch');
  expect(branch(box)).toBe('patch-queue/master');
  await box.gbp('pq', 'switch');
  box.cd('..');
  box.git('worktree', 'add', '-q', '../other', 'patch-queue/master');
  const before = box.snapshot();
  for (const args of [['switch'], ['drop'], ['import', '--force']]) {
    expect((await box.gbpFails('pq', ...args)).stderr).toContain('checked out in');
  }
  expect(box.snapshot()).toBe(before);
});

test('a dry run of each action changes nothing', async () => {
  const box = patchedPackage();
  box.write('../new.patch', numberDiff(9, 'nine'));
  const expectNoChange = async (...args: string[]) => {
    const before = box.snapshot();
    expect((await box.gbp('pq', ...args, '--dry-run')).stdout).toContain('Would');
    expect(box.snapshot()).toBe(before);
  };
  await expectNoChange('import');
  await box.gbp('pq', 'import');
  box.sh('echo x >>foo; git commit -qam More');
  for (const args of [['export', '--commit', '--drop'], ['rebase'], ['switch'], ['drop'], ['apply', '../new.patch']]) {
    await expectNoChange(...args);
  }
});

test('wrong arguments get a hint', async () => {
  const box = patchedPackage();
  expect((await box.gbpFails('pq', 'improt')).stderr).toContain("Did you mean 'import'");
  expect((await box.gbpFails('pq', 'apply')).stderr).toContain('one patch file');
  expect((await box.gbpFails('pq', 'export')).stderr).toContain("Make it with 'gbp pq import'");
  expect(status(box)).toBe('');
});

test('the size limit is checked before a patch or a patched file is read', async () => {
  const box = patchedPackage();
  box.sh('seq 50000 >>src/numbers.txt; git commit -qam Grow');
  const limited = await box.run('gbp', ['pq', 'import'], { env: { GBPTS_MAX_PATCH_BYTES: '1K' } });
  expect(limited.stderr).toMatch(/src\/numbers.txt has \d+ bytes/);
  box.sh('truncate -s 3G debian/patches/five.patch');
  for (const args of [
    ['import', '--ignore-new'],
    ['apply', 'debian/patches/five.patch'],
  ]) {
    expect((await box.gbpFails('pq', ...args)).stderr).toContain('has 3221225472 bytes');
  }
});

test("a long queue leaves no pack, which 'git gc' would keep as large as it is", async () => {
  const box = plainPackage();
  for (let n = 0; n < 40; n++) {
    listPatch(box, `${n}.patch`, `${mailHeader(`Add ${n}`)}--- /dev/null\n+++ b/new-${n}\n@@ -0,0 +1 @@\n+${n}\n`);
  }
  commitAll(box, 'Add patches');
  const packs = box.sh('ls .git/objects/pack');
  await box.gbp('pq', 'import');
  expect(box.sh('git rev-list --count master..; git fsck --no-dangling 2>&1')).toBe('40');
  expect(box.sh('ls .git/objects/pack')).toBe(packs);
});

test("a branch with only debian/ is told to start from upstream's tag", async () => {
  const box = plainPackage();
  listPatch(box, 'five.patch', numberDiff(5, 'five'));
  box.sh("git rm -qr -- . ':!debian'; git checkout -q --orphan packaging");
  commitAll(box, 'Keep only the packaging');
  box.git('branch', '-M', 'master');
  expect((await box.gbpFails('pq', 'import')).stderr).toContain("'gbp pq import --pq-from=TAG'");
  await box.gbp('pq', 'import', '--pq-from=TAG');
  expect(box.read('src/numbers.txt')).toContain('five');
});
