import { expect, test } from 'vitest';
import { sandbox, type Sandbox } from '../../../test/support/sandbox.ts';
import {
  branch,
  commitAll,
  listPatch,
  numberDiff,
  patchedPackage,
  plainPackage,
  series,
  status,
  treeByDpkg,
} from './support.ts';

async function imported(box = patchedPackage()) {
  await box.gbp('pq', 'import');
  return box;
}

/** Runs a script on the first of the two commits, and amends that. */
function editFirstPatch(box: Sandbox, script: string) {
  box.sh(`last=$(git rev-parse HEAD); git reset -q --hard HEAD~; ${script}
    git commit -qa --amend --no-edit; git cherry-pick $last`);
}

test('editing one patch changes one file, though the next moves by some lines', async () => {
  const box = await imported();
  editFirstPatch(box, "sed -i 's/five/five\\nand\\nmore/' src/numbers.txt");
  await box.gbp('pq', 'export');
  expect(status(box)).toBe(' M debian/patches/five.patch');

  await box.gbp('pq', 'switch');
  editFirstPatch(box, 'sed -i s/more/less/ src/numbers.txt');
  await box.gbp('pq', 'export', '--refresh');
  expect(box.read('debian/patches/five.patch')).toContain('+less');
  expect(box.read('debian/patches/topic/twenty.patch')).toContain('@@ -19,7 +19,7 @@');
});

test.each([
  [
    'message',
    "-m 'Spell twenty' -m 'Forwarded: no' -m 'Gbp-Pq: Topic topic' -m 'Gbp-Pq: Name twenty.patch'",
    'Forwarded',
  ],
  ['author', "--no-edit --author='Other <other@example.org>'", 'From: Other'],
  ['date', "--no-edit --date='1704067200 -0330'", 'Date: Sun, 31 Dec 2023 20:30:00 -0330'],
])('a new %s is a change', async (_, flags, written) => {
  const box = await imported();
  box.sh(`git commit -q --amend ${flags}`);
  await box.gbp('pq', 'export');
  expect(status(box)).toBe(' M debian/patches/topic/twenty.patch');
  expect(box.read('debian/patches/topic/twenty.patch')).toContain(written);
});

test('an edited DEP-3 patch keeps all its fields', async () => {
  const box = plainPackage();
  const fields = 'Author: One <one@example.org>\nAuthor: Two <two@example.org>\nBug-Debian: 1\n';
  listPatch(box, 'fix', `Description: Fix\n In detail.\n${fields}${numberDiff(5, 'five')}`);
  commitAll(box, 'Add a patch');
  await box.gbp('pq', 'import');
  box.sh('echo x >>foo; git commit -qa --amend --no-edit');
  await box.gbp('pq', 'export');
  expect(box.read('debian/patches/fix')).toMatch(/^From: One[^]*Author: Two[^]*Bug-Debian: 1[^]*In detail/);
});

test('comments, disabled patches and other files outlast dropping, adding and renumbering', async () => {
  const box = patchedPackage();
  box.write('debian/patches/series', '# Head\nfive.patch\n\n# Twenty\ntopic/twenty.patch  # why\n#off.patch');
  box.sh('cd debian/patches; echo off >off.patch; echo read >README; echo five.patch >ubuntu.series');
  commitAll(box, 'Annotate');
  const twenty = box.read('debian/patches/topic/twenty.patch');
  await box.gbp('pq', 'import');
  box.sh('git rebase -q --onto HEAD~2 HEAD~; echo x >>foo; git commit -qam New');
  await box.gbp('pq', 'export', '--renumber', '--commit');
  expect(series(box)).toBe('# Head\n\n# Twenty\ntopic/0001-twenty.patch  # why\n#off.patch\n0002-New.patch\n');
  expect(box.read('debian/patches/topic/0001-twenty.patch')).toBe(twenty);
  expect(box.sh('cd debian/patches; LC_ALL=C; echo * topic/*')).toBe(
    '0002-New.patch README five.patch off.patch series topic ubuntu.series topic/0001-twenty.patch',
  );
  await box.gbp('pq', 'export', '--renumber');
  expect(status(box)).toBe('');
});

test('without patches the directory goes', async () => {
  const box = await imported();
  box.git('reset', '-q', '--hard', 'master');
  await box.gbp('pq', 'export', '--commit');
  expect([box.exists('debian/patches'), status(box)]).toEqual([false, '']);
});

test.each([
  ['added', 'late was added', (box: Sandbox) => listPatch(box, 'late', numberDiff(9, 'nine'))],
  ['edited', 'five.patch was changed', (box: Sandbox) => box.sh("sed -i '4a Forwarded: no' debian/patches/five.patch")],
  ['disabled', 'five.patch was removed', (box: Sandbox) => box.sh("sed -i '1s/^/#/' debian/patches/series")],
])('a patch %s on the Debian branch makes the queue stale', async (_, said, change) => {
  const box = await imported();
  await box.gbp('pq', 'switch');
  change(box);
  expect((await box.gbpFails('pq', 'export')).stderr).toContain(said);
  commitAll(box, 'Change the patches by hand');
  await box.gbp('pq', 'rebase');
  const before = box.snapshot();
  expect((await box.gbpFails('pq', 'export')).stderr).toContain(said);
  expect(box.snapshot()).toBe(before);

  await box.gbp('pq', 'export', '--force');
  expect(series(box)).toMatch(/^five.patch\ntopic\/twenty.patch\n$/m);
});

test('a new patch does not overwrite a file that the series lacks', async () => {
  const box = await imported();
  box.write('debian/patches/0003-New.patch', 'notes\n');
  box.sh('echo x >>foo; git commit -qam New');
  await box.gbpFails('pq', 'export');
  expect(box.read('debian/patches/0003-New.patch')).toBe('notes\n');
});

test('a merge on the queue is refused by name', async () => {
  const box = await imported();
  box.sh(`git checkout -qb side HEAD~; echo x >>foo; git commit -qam Side
    git checkout -q patch-queue/master; git merge -q -m 'Join them' side`);
  const before = box.snapshot();
  expect((await box.gbpFails('pq', 'export')).stderr).toContain(
    `${box.git('rev-parse', '--short=7', 'HEAD')} (Join them)`,
  );
  expect(box.snapshot()).toBe(before);
  await box.gbp('pq', 'rebase');
  await box.gbp('pq', 'export');
  expect(series(box)).toContain('Side');
});

test('renames, accents and a diff quoted in the message come out as dpkg-source needs them', async () => {
  const box = await imported();
  box.sh('git mv src/numbers.txt src/zahlen.txt; echo x >größe; git add .');
  box.git(
    'commit',
    '-qm',
    `Move\n\nNot this:\n${numberDiff(9, 'nine')}\n---\nGbp: Name move.diff\nGbp: Topic upstream`,
  );
  box.sh("git mv foo 'two words'; git commit -qm Space");
  const sources = box.git('ls-tree', 'HEAD', 'src', 'größe', 'two words');
  await box.gbp('pq', 'export', '--commit');
  expect(box.read('debian/patches/upstream/move.diff')).toContain('rename from src/numbers.txt');
  expect(box.git('ls-tree', treeByDpkg(box), 'src', 'größe', 'two words')).toBe(sources);
  await box.gbp('pq', 'export', '--drop');
  expect([status(box), box.git('for-each-ref', 'refs/gbp/backup', 'refs/heads/patch-queue')]).toEqual(['', '']);
});

test('a name or link that leads elsewhere is refused', async () => {
  const box = await imported();
  box.sh('mkdir ../elsewhere; ln -s ../../../elsewhere debian/patches/link; echo x >>foo; git commit -qam New');
  for (const command of ['Name ../control', 'Topic /tmp', 'Name series', 'Name two words', 'Topic link']) {
    box.git('commit', '-q', '--amend', '-m', `New\n\nGbp-Pq: ${command}`);
    const before = box.snapshot();
    expect((await box.gbpFails('pq', 'export')).stderr).toMatch(/cannot list|leads out/);
    expect(box.snapshot()).toBe(before);
  }
});

test('--commit takes only debian/patches and the bugs of --meta-closes, and a failure undoes it all', async () => {
  const box = await imported();
  box.sh("echo x >>foo; git commit -qam New -m 'Fixes: ex-12, ex-13 (since 2020)'; echo y >staged; git add staged");
  box.write('.git/hooks/pre-commit', '#!/bin/sh\nexit 1\n', 0o755);
  const flags = ['--commit', '--meta-closes=Fixes', '--meta-closes-bugnum=ex-\\d+'];
  const before = box.snapshot();
  await box.gbpFails('pq', 'export', ...flags);
  expect(box.snapshot()).toBe(before);
  box.sh('rm .git/hooks/pre-commit');
  await box.gbp('pq', 'export', ...flags);
  expect([box.git('log', '-1', '--format=%B'), status(box)]).toEqual(['New\n\nFixes: ex-12, ex-13', 'A  staged']);
});

test("the user's git settings, time zone and hash function change no patch", async () => {
  const exported = async (box: Sandbox) => {
    await imported(patchedPackage(box));
    box.sh("printf '\\n\\nx\\n' >>foo; git commit -qam Größer; echo y >>foo; git commit -qam Again");
    await box.gbp('pq', 'export');
    expect(branch(box)).toBe('master');
    return box.sh('cat debian/patches/000* | grep -v ^index');
  };
  const odd = sandbox();
  Object.assign(odd.env, { TZ: 'Asia/Tokyo', LC_ALL: 'C', GIT_DIFF_OPTS: '-u1', GIT_DEFAULT_HASH: 'sha256' });
  const settings = ['diff.noprefix true', 'diff.context 1', 'diff.suppressBlankEmpty true', 'color.ui always'];
  for (const setting of [...settings, 'i18n.logOutputEncoding latin1', 'core.abbrev 20', 'format.pretty oneline']) {
    odd.sh(`git config --global ${setting}`);
  }
  expect(await exported(odd)).toBe(await exported(sandbox()));
});

test('a killed import or export is finished by running it again', async () => {
  const box = patchedPackage();
  const killThenRepeat = async (hook: string, condition: string, ...args: string[]) => {
    box.write(`.git/hooks/${hook}`, `#!/bin/sh\nif ${condition}; then rm "$0"; kill -KILL 0; fi\n`, 0o755);
    expect((await box.run('gbp', ['pq', ...args])).exitCode).toBe(137);
    await box.gbp('pq', ...args);
  };
  await killThenRepeat('reference-transaction', '[ $1 = committed ] && grep -q patch-queue', 'import');
  box.sh('echo x >>foo; git commit -qam New');
  await killThenRepeat('pre-commit', 'true', 'export', '--commit', '--drop');
  expect([box.git('log', '-2', '--format=%s'), status(box)]).toEqual(['New\nAdd patches', '']);
  expect(series(box)).toBe('five.patch\ntopic/twenty.patch\n0003-New.patch\n');
});

test('a copy of an untouched file is exported as one, unless patch could not make it', async () => {
  const box = plainPackage();
  box.sh("seq 100 200 >'with space'; git add .; git commit -qm More");
  await box.gbp('pq', 'import');
  box.sh(`cp src/numbers.txt spare; echo 31 >>spare; git add .; git commit -qm Spare
    cp 'with space' other; git add .; git commit -qm Other`);
  await box.gbp('pq', 'export', '--commit');
  expect(box.read('debian/patches/0001-Spare.patch')).toContain('copy from src/numbers.txt\n');
  expect(box.read('debian/patches/0002-Other.patch')).not.toContain('copy from');
  expect(box.git('diff', '--stat', treeByDpkg(box), 'patch-queue/master', '--', ':!debian')).toBe('');
});

test('--commit is signed as git is told, and takes an ignored patch but no ignored backup', async () => {
  const box = await imported();
  box.sh(`printf '*~\\n*.patch\\n' >.git/info/exclude; echo fix >>foo; git commit -qam Fix; echo old >debian/patches/five.patch~
    ssh-keygen -qt ed25519 -N '' -f ../key; git config gpg.format ssh; git config user.signingKey "$PWD/../key"
    git config commit.gpgSign true`);
  await box.gbp('pq', 'export', '--commit');
  expect(box.git('show', '--name-only', '--format=')).toBe('debian/patches/0003-Fix.patch\ndebian/patches/series');
  expect(box.git('cat-file', 'commit', 'HEAD')).toContain('gpgsig ');
  await box.gbp('pq', 'rebase');
  expect(box.git('cat-file', 'commit', 'HEAD')).toContain('gpgsig ');
});

test('an earlier export is no reason to refuse when the reflog has expired', async () => {
  const box = await imported();
  const expire = 'git reflog expire --expire=now --all';
  const amend = (word: string) => `sed -i '20s/.*/${word}/' src/numbers.txt; git commit -qa --amend --no-edit`;
  box.sh(`${amend('one')}; gbp pq export --commit; gbp pq switch; ${expire}; ${amend('two')}`);
  expect((await box.gbp('pq', 'export', '--commit')).stderr).toBe('');
  box.sh(`gbp pq switch; ${amend('three')}; ${expire}`);
  expect((await box.gbp('pq', 'export')).stderr).toContain('Check that the export undoes nothing');
});

test('as in gbp, a stray argument and a Debian branch that only the remote has do not stop an export', async () => {
  const box = await imported();
  box.sh('echo fix >>foo; git commit -qam Fix; git clone -q . ../clone');
  box.cd('../clone');
  expect((await box.gbp('pq', 'export', 'master')).stderr).toContain("Ignoring the argument 'master'");
  expect([branch(box), series(box)]).toEqual(['master', 'five.patch\ntopic/twenty.patch\n0003-Fix.patch\n']);
});
