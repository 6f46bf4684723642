import { expect, test } from 'vitest';
import { createPackage, sandbox } from '../../../../test/support/sandbox.ts';
import {
  bullets,
  expectSettled,
  fingerprint,
  numbers,
  patched,
  patchedPackage,
  release,
  resolve,
  bothSpelt,
  spell,
  update,
} from './support.ts';

test('--abort goes back from a later conflict, with the changelog that a hook began', async () => {
  const box = patchedPackage();
  box.write('.git/gbp.conf', '[import-orig]\npostimport = gbp dch\n');
  const before = fingerprint(box);
  await box.gbpFails('update', release(box, bothSpelt));
  box.sh(resolve('five'));
  await box.gbpFails('update', '--continue');
  await box.gbp('update', '--abort');
  expect(fingerprint(box)).toBe(before);
  expect(box.sh('ls ..')).toBe('diff\nfoo');
  expect((await box.gbpFails('update', '--abort')).stderr).toContain('No update is under way');
});

test.each(['--continue', '--abort'])('%s works after a kill', async (action) => {
  const box = patchedPackage();
  const before = fingerprint(box);
  box.write('.git/hooks/pre-commit', '#!/bin/sh\nrm "$0"; kill -KILL 0\n', 0o755);
  expect((await box.run('gbp', ['update', release(box, spell(5, 'five'))])).exitCode).toBe(137);
  await box.gbp('update', action);
  if (action === '--abort') return expect(fingerprint(box)).toBe(before);
  expectSettled(box);
  expect(bullets(box)?.at(-1)).toBe('Drop five.patch, applied upstream');
});

test('a failing hook takes the update back', async () => {
  const box = patchedPackage();
  const before = fingerprint(box);
  await box.gbpFails('update', '--postupdate=false', release(box, spell(7, 'seven')));
  expect(fingerprint(box)).toBe(before);
  expect(box.exists('.git/gbp-update.json')).toBe(false);
});

test('in the format 1.0, the merge itself stops and goes on', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`echo 1.0 >debian/source/format; ${spell(5, 'five')}; git commit -qam 'Spell five'`);
  const before = fingerprint(box);
  const next = release(box, spell(5, 'V'));
  expect((await update(box, '--dry-run', next)).mergeConflicts).toEqual([numbers]);
  await box.gbpFails('update', next);
  await box.gbp('update', '--abort');
  expect(fingerprint(box)).toBe(before);
  expect((await update(box, next)).mergeConflicts).toEqual([numbers]);
  box.sh(resolve('V five'));
  await box.gbp('update', '--continue');
  expectSettled(box);
  expect(box.sh(`sed -n 5p ${numbers}; git rev-list --count HEAD..upstream`)).toBe('V five\n0');
  await box.gbp('undo');
  expect(fingerprint(box)).toBe(before);
});

test.each([
  ['a tag', ':'],
  [
    'a tarball',
    'git archive --prefix=foo/ -o ../foo_1.0.orig.tar.gz upstream; git tag -d upstream/1.0; git branch -D upstream',
  ],
  ['nowhere', 'git tag -d upstream/1.0; git branch -D upstream'],
])('a repository of only debian/ stays so, with the old sources in %s', async (place, script) => {
  const box = patchedPackage();
  box.sh(`git rm -rq foo src doc; git commit -qm 'Keep only the packaging'; ${script}`);
  const { fates } = await update(box, release(box, `${spell(5, 'five')}; ${spell(20, 'XX')}`));
  expect(fates).toEqual({ 'five.patch': 'dropped upstream', 'twenty.patch': 'conflict' });
  expect(box.read(numbers)).toContain(place === 'nowhere' ? '<<<<<<< twenty.patch expects' : '<<<<<<< upstream 1.1');
  box.sh(`git checkout -q HEAD ${numbers}; sed -i s/XX/twenty/ ${numbers}; git add ${numbers}`);
  await box.gbp('update', '--continue');
  expectSettled(box);
  expect(box.sh('ls')).toBe('debian');
  expect(box.read('debian/patches/twenty.patch')).toContain('-XX\n+twenty\n');
});

test('a conflict that was reset is shown again, one resolved to nothing drops the patch, and later work stays', async () => {
  const box = patchedPackage();
  await box.gbpFails('update', release(box, bothSpelt));
  box.sh('git checkout -qf master; git commit -q --allow-empty -m Later');
  expect((await box.gbpFails('update', '--abort')).stderr).toContain('[update-built-on]');
  box.git('switch', '-q', 'gbp-update/master');
  expect((await update(box, '--continue')).fates).toEqual({ 'five.patch': 'conflict' });
  box.sh(resolve('V'));
  expect((await update(box, '--continue')).fates).toEqual({
    'five.patch': 'dropped skipped',
    'twenty.patch': 'conflict',
  });
  await box.gbp('update', '--quit');
  expect(box.exists('.git/gbp-update.json')).toBe(false);
  expect(box.git('log', '-1', '--format=%s', 'master')).toBe('Later');
});

test('a patch may be mended in its own file, and a skip keeps edits to the packaging', async () => {
  const box = patchedPackage();
  await box.gbpFails('update', release(box, bothSpelt));
  box.sh(`git checkout -q --ours ${numbers}; sed -i 's/^-5$/-V/' debian/patches/five.patch; git add -u`);
  await box.gbpFails('update', '--continue');
  box.sh("echo '# No twenty' >>debian/control; git add debian");
  expect((await update(box, '--skip')).fates).toEqual({
    'five.patch': 'refreshed resolved',
    'twenty.patch': 'dropped skipped',
  });
  expectSettled(box);
  expect(patched(box, '5p;20p')).toBe('five XX');
  expect(box.read('debian/control')).toContain('# No twenty');
});

test('a patch that is taken out of the series by hand is named as dropped', async () => {
  const box = patchedPackage();
  await box.gbpFails('update', release(box, spell(5, 'V')));
  box.sh('git rm -q debian/patches/five.patch; sed -i 1d debian/patches/series; git add debian');
  await box.gbp('update', '--skip');
  expectSettled(box);
  expect(bullets(box)?.at(-1)).toBe('Drop five.patch, after a conflict');
  expect(box.sh('ls debian/patches')).toBe('series\ntwenty.patch');
});

test('patches outside the series and a component that gbp.conf does not list get a warning', async () => {
  const box = patchedPackage();
  box.sh(`git mv debian/patches/series debian/patches/00list; git commit -qm 'Use dpatch'
    git archive --prefix=foo/ -o ../foo_1.0.orig.tar.gz upstream foo src; git archive -o ../foo_1.0.orig-doc.tar.gz upstream doc
    gbp pristine-tar commit --component=doc ../foo_1.0.orig.tar.gz`);
  const { output } = await update(box, release(box, 'rm -r doc'));
  expect(output).toContain('check 00list, five.patch, twenty.patch yourself');
  expect(output).toContain("The component 'doc' of 1.0 is not in the new version");
});

test.each(['auto', 'merge'])('patches that git holds applied stay so, with the merge mode %s', async (mode) => {
  const box = patchedPackage();
  box.write('.git/gbp.conf', `[DEFAULT]\nmerge-mode = ${mode}\n`);
  box.sh("cat debian/patches/*.patch | patch -sp1; git commit -qam 'Apply the patches'");
  const before = fingerprint(box);
  const next = release(box, spell(20, 'XX'));
  expect((await update(box, '--dry-run', next)).fates).toEqual({ 'five.patch': 'kept', 'twenty.patch': 'conflict' });
  expect((await update(box, next)).output).not.toContain('warning');
  box.sh(resolve('XX twenty'));
  expect((await update(box, '--continue')).fates).toEqual({
    'five.patch': 'kept',
    'twenty.patch': 'refreshed resolved',
  });
  expectSettled(box);
  expect(box.sh(`sed -n '5p;20p' ${numbers}`)).toBe('five\nXX twenty');
  await box.gbp('undo');
  expect(fingerprint(box)).toBe(before);
});

test("applied patches that an earlier import merged do not pass for upstream's", async () => {
  const box = patchedPackage();
  box.sh("cat debian/patches/*.patch | patch -sp1; git commit -qam 'Apply the patches'");
  await box.gbp('import-orig', '--merge-mode=merge', release(box, spell(20, 'twenty')));
  expect((await update(box, '-u', '1.1')).fates).toEqual({ 'five.patch': 'kept', 'twenty.patch': 'dropped upstream' });
  expectSettled(box);
});

test('changes of which dpkg-source makes the patch are merged', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`echo single-debian-patch >debian/source/options; ${spell(5, 'five')}; git add .; git commit -qm Spell`);
  await box.gbp('update', release(box, spell(20, 'XX')));
  expectSettled(box);
  expect(box.sh(`sed -n '5p;20p' ${numbers}`)).toBe('five\nXX');
});

test('a change that is in no patch, and that the import replaces, is named', async () => {
  const box = patchedPackage();
  box.sh('echo ours | tee ci.yml >taken; git add .; git commit -qm Add');
  const { output } = await update(box, release(box, 'echo ours >taken'));
  expect(output).toContain("changes of 'master' to ci.yml, so");
  expect(box.sh(`cd src; ${/git diff .*/.exec(output)?.[0]}`)).toContain('+++ b/ci.yml');
});

test('a skip rescues only a file that was edited', async () => {
  const box = patchedPackage();
  await box.gbpFails('update', release(box, bothSpelt));
  expect((await update(box, '--skip')).output).not.toContain('rescued');
  box.sh(`echo mine >>${numbers}`);
  await box.gbp('update', '--skip');
  expect(box.sh(`tail -n 1 .git/gbp/rescued/*/${numbers}`)).toBe('mine');
});

test('text that .gitattributes calls binary is not reported as such', async () => {
  const box = patchedPackage();
  const next = release(box, `echo '*.svg binary' >.gitattributes; echo '<svg/>' >a.svg; printf '\\0' >blob`);
  expect((await update(box, next)).review.binary).toEqual(['blob']);
});
