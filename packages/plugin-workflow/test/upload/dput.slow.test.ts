import { expect, test } from 'vitest';
import { createTarball } from '../../../../test/support/sandbox.ts';
import { sshServer } from '../../../../test/support/sshd.ts';
import { addPatch, codesOf, newEntry, readyToUpload, sends } from './support.ts';

test('nothing leaves in a dry run, or without an answer', async () => {
  const box = readyToUpload();
  const before = box.snapshot();
  const { stdout } = await box.gbp('upload', '--dry-run', 'queue');
  expect(stdout).toMatch(/The plan for foo 1.0-1 \(unstable\)[^]*foo_1.0.orig.tar.gz[^]*All checks passed/);
  expect(codesOf(await box.gbpFails('upload', 'queue'))).toEqual(['not-confirmed']);
  const answer = (input: string) => box.run('script', ['-qec', 'gbp upload queue', '/dev/null'], { input });
  expect((await answer('n\n')).exitCode).toBe(1);
  expect([box.snapshot(), box.sh('ls ../queue')]).toEqual([before, '']);
  expect((await answer('y\n')).exitCode).toBe(0);
  expect(sends(box)).toBe(1);
});

test('a failed dput is tried again, and after a kill the user must say what happened', async () => {
  const box = readyToUpload({ version: '1.0' });
  const upload = ['upload', '--yes', 'queue'];
  box.sh('rmdir ../queue');
  expect(codesOf(await box.gbpFails(...upload))).toEqual(['upload-failed']);
  box.sh("mkdir ../queue; echo 'pre_upload_command = kill -KILL 0' >>~/.dput.cf");
  expect((await box.run('gbp', upload)).exitCode).toBe(137);
  box.sh("sed -i -e '$d' -e 's/^post.*/&; kill -KILL 0/' ~/.dput.cf");
  expect(codesOf(await box.gbpFails(...upload))).toEqual(['upload-uncertain']);

  // This kill comes when dput has written its log.
  expect((await box.run('gbp', [...upload, '--again'])).exitCode).toBe(137);
  await box.gbp(...upload);
  expect([sends(box), box.sh('git -C ../remote.git tag')]).toEqual([1, 'debian/1.0']);
  box.sh('git tag -d debian/1.0; git commit -q --allow-empty -m More');
  expect(codesOf(await box.gbpFails(...upload))).toContain('already-uploaded');
});

test('a package that the user built goes over ssh, and their files stay as they are', async () => {
  const box = readyToUpload();
  const { host, user } = await sshServer(box);
  // scp starts ssh by its full path.
  box.write(`${box.bin}/scp`, `#!/bin/sh\nexec /usr/bin/scp -O -S ${box.bin}/ssh "$@"\n`, 0o755);
  box.sh(`printf '[far]\\nmethod = scp\\nfqdn = ${host}\\nlogin = ${user}\\nincoming = ${box.path('../queue')}\\n' >>~/.dput.cf
    git tag debian/1.0-1; ${newEntry('1.0-2')}; gbp buildpackage --git-builder=dpkg-buildpackage --git-export-dir=../area -us -uc`);
  const changes = `--changes=${box.sh('ls ../area/*.changes')}`;
  const before = box.sh('sha1sum ../area/*');
  const { stderr } = await box.gbp('upload', '--yes', changes, 'far');
  expect(stderr).toContain('not foo_1.0-2_all.deb');
  expect(box.sh('cd ../queue; gpg --verify *.changes; ls')).not.toContain('orig');
  expect(box.sh('sha1sum ../area/*')).toBe(before);

  box.sh('echo damage >>../area/foo_1.0-2_all.deb; touch ../area/foo_1.0-2_source.queue.upload');
  expect(codesOf(await box.gbpFails('upload', '--yes', changes, 'queue'))).toEqual(['already-uploaded', 'bad-changes']);
});

const storeOrig =
  'mv ../../downloads/foo-1.0.tar.gz ../foo_1.0.orig.tar.gz; gbp pristine-tar commit ../foo_1.0.orig.tar.gz';
const commit = 'git add -A; git commit -qm Change';
const newUpstream = `git add -A; git commit -qm Upstream; git branch -f upstream; git tag -f upstream/1.0`;

test.for([
  ['patches applied', addPatch(true)],
  [
    'debian/ alone',
    `${storeOrig}; rm ../*.gz; ${addPatch()}; git rm -qr foo src doc; printf '[DEFAULT]\\noverlay = True\\n' >debian/gbp.conf; ${commit}`,
  ],
  ['a single Debian patch', `echo single-debian-patch >debian/source/options; echo more >>foo; ${commit}`],
  [
    'a single Debian patch above an unapplied series',
    `${addPatch()}; echo single-debian-patch >debian/source/local-options; echo more >>foo; ${commit}`,
  ],
  ['format 1.0', `echo 1.0 >debian/source/format; echo more >>foo; install foo debian/script; ${commit}`],
  ['a component', `printf '[DEFAULT]\\ncomponent = doc\\n' >debian/gbp.conf; ${commit}`],
  [
    'odd names and ignore files',
    `touch $'caf\\xe9' lib.so; ln -s foo link; ${newUpstream}; echo .pc | tee .gitignore >debian/.gitignore; touch debian/x.o; ${commit}`,
  ],
  ['attributes', `printf 'doc export-ignore\\n*.txt eol=crlf\\n' >.gitattributes; ${newUpstream}`],
])('a package with %s passes', async ([, script]) => {
  const box = readyToUpload();
  createTarball(box, '1.0');
  box.sh(script);
  expect((await box.gbp('upload', '--dry-run', '--no-push', 'queue')).stdout).toContain('All checks passed');
});

test.for([
  ['content-differs', `${addPatch()}; echo 'debian/patches export-ignore' >.git/info/attributes`],
  ['upstream-differs', `git rm -q foo; ${commit}`],
  ['suite-changed', `git tag debian/1.0-1; ${newEntry('1.0-2', 'experimental')}`],
  ['branch-unstitched', 'git update-ref refs/ffq-prev/heads/master HEAD'],
  ['dgit-view', `git tag debian/1.0-1; ${addPatch()}; git tag archive/debian/1.0-1; ${newEntry('1.0-2')}`],
  ['remote-unreachable', 'rm -rf ../remote.git'],
])('%s stops an upload until it is forced', async ([code, script]) => {
  const box = readyToUpload();
  box.sh(script);
  expect(codesOf(await box.gbpFails('upload', '--dry-run', 'queue'))).toEqual([code]);
  await box.gbp('upload', '--dry-run', `--force=${code}`, 'queue');
});

test.for([
  ['tag-on-remote', 'git push -q origin upstream:refs/tags/debian/1.0-1'],
  ['push-failed', 'git push -q origin $(git commit-tree -m Theirs HEAD^{tree}):refs/heads/upstream'],
  ['tag-exists', 'gbp upload --yes --tag2upload --no-push'],
  ['dput-refuses', "echo 'allowed_distributions = experimental' >>~/.dput.cf"],
  ['patch-missing', `mkdir debian/patches; echo gone >debian/patches/series; ${commit}`],
  ['wrong-branch', 'git checkout -qb other'],
])('%s is found before anything is sent', async ([code, script]) => {
  const box = readyToUpload();
  box.sh(script);
  expect(codesOf(await box.gbpFails('upload', '--yes', 'queue'))).toEqual([code]);
  expect(sends(box)).toBe(0);
});

test('--sent only tags and pushes, and the next run finishes a failed tag hook', async () => {
  const box = readyToUpload();
  box.write('.git/gbp.conf', '[DEFAULT]\nposttag = test -e ../ready && touch ../done\n');
  expect(codesOf(await box.gbpFails('upload', '--yes', '--sent', 'queue'))).toEqual(['hook-failed']);
  box.write('../ready', '');
  await box.gbp('upload', '--yes', 'queue');
  expect([sends(box), box.exists('../done'), box.sh('git -C ../remote.git tag -l "d*"')]).toEqual([
    0,
    true,
    'debian/1.0-1',
  ]);
});

test('--tarball-dir names the place of the orig', async () => {
  const box = readyToUpload();
  box.sh(`mkdir ../kept; git archive --prefix=foo/ -o ../kept/foo_1.0.orig.tar.gz upstream; git tag -d upstream/1.0`);
  expect((await box.gbpFails('upload', '--yes', 'queue')).stderr).toContain('--tarball-dir');
  await box.gbp('upload', '--yes', '--tarball-dir=../kept', 'queue');
  expect(box.sh('sha1sum <../queue/*.orig.tar.gz')).toBe(box.sh('sha1sum <../kept/*'));
});

test("a clone that has only the remote's pristine-tar branch is not warned of it", async () => {
  const box = readyToUpload();
  createTarball(box, '1.0');
  box.write('.git/gbp.conf', '[DEFAULT]\npristine-tar = True\n');
  box.sh(`${storeOrig}; git push -q origin pristine-tar; git branch -D pristine-tar`);
  expect((await box.gbp('upload', '--dry-run', 'queue')).stderr).not.toContain('pristine-tar');
});
