import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { sandbox } from '../../../test/support/sandbox.ts';
import { smtpServer } from '../../../test/support/smtp.ts';
import { sshServer } from '../../../test/support/sshd.ts';
import { commit, configure, listing, mailer, makefile, project, refusal, release, writeSources } from './fixtures.ts';

const out = '../releases/foo';

describe('with no configuration', () => {
  test('tags, builds, bundles, links and records what is committed', async () => {
    const box = project();
    box.env.LEAK = 'yes';
    box.write('NEWS', 'uncommitted');
    const { stdout, stderr } = await release(box, 'create 1.0.0 --json');
    const revision = box.git('rev-parse', 'v1.0.0^{commit}');
    expect(JSON.parse(stdout)).toMatchObject({ package: 'foo', version: '1.0.0', tag: 'v1.0.0', revision });
    expect(stderr).toContain('Uncommitted changes are left out: NEWS');
    expect(listing(box, out).filter((path) => !path.startsWith('1.0.0/'))).toEqual([
      ...['.releases', '.releases/foo', '.releases/foo/1.0.0.ini', '1.0.0', 'latest 1.0.0'],
      ...['tar', 'tar/foo-1.0.0.tar.gz', 'tar/foo-1.0.0.tar.gz.sha256'],
    ]);
    expect(box.sh(`tar -xOf ${out}/tar/*.gz foo-1.0.0/built`)).toBe('1 1.0.0 [] []');
    expect(box.read(`${out}/latest/NEWS`)).toContain('Newest notes');
    expect(box.sh(`cd ${out}/tar; sha256sum -c *.sha256`)).toContain('OK');
    const record = box.read(`${out}/.releases/foo/1.0.0.ini`);
    expect(record).toMatch(/^format = 1\n/);
    expect(record).toContain(`revision = ${revision}`);
    expect(record).toContain('releaser = Test Maintainer <maintainer@example.org>');
    expect((await release(box, 'list')).stdout).toMatch(/^foo {2}1\.0\.0 {2}\d{4}-.*Test Maintainer/);
  });

  test('a dry run and a refusal leave nothing behind', async () => {
    const box = project();
    const before = box.snapshot();
    expect((await release(box, 'create 1.0.0 --dry-run')).output).toMatch(/Would tag .* as v1\.0\.0[^]*Would record/);
    expect(await refusal(box, 'create 1.0-beta')).toContain('[bad-release-version]');
    expect(await refusal(box, 'create --no-version-check ../x')).toContain('[bad-release-name]');
    expect(await refusal(box, 'create --no-version-check latest')).toContain('[bad-release-version]');
    expect(await refusal(box, 'create bar 1.0')).toContain('[unknown-package]');
    expect(await refusal(box, 'create 1.0 --no-tag')).toContain('[release-tag-missing]');
    expect(await refusal(box, 'create 1.0 --makeprg=no-make --mailto=a --mailprg=no-mail --sign')).toMatch(
      /apt-get install no-make[^]*no-signing-key[^]*apt-get install no-mail/,
    );
    expect(box.snapshot()).toBe(before);
    expect(box.sh('ls -A ..')).toBe('foo');
  });

  test('proposes the next version, and takes a piped answer', async () => {
    const box = project();
    box.sh('git tag v0.9.9; git tag v0.10.9; git tag other-7.0');
    await release(box, 'create --no-test');
    await box.run('gbp', ['release', 'create', '--no-test'], { input: '2.0\n' });
    await release(box, 'create --no-test --no-latest --no-version-check 1.0~rc1');
    expect(box.sh(`ls ${out}; readlink ${out}/latest`)).toBe('0.10.10\n1.0~rc1\n2.0\nlatest\ntar\n2.0');
    expect(box.git('tag')).toContain('v1.0_rc1');
  });

  test('the same content gives the same bundle, whoever builds it when and where', async () => {
    const box = project();
    box.sh(`touch "$(printf 'caf\\351')" 'é x'; ln -s NEWS link; git add .; git commit -qm Names`);
    await release(box, 'create --no-test 1.0');
    box.sh(`mkdir '../à b'; git clone -q --no-tags . '../à b/foo'; cd '../à b/foo'; git config tar.umask 077
      GIT_COMMITTER_DATE=2025-05-05T05:05:05Z git commit -q --allow-empty -m Later; mkdir sub`);
    const env = { TZ: 'Asia/Tokyo', LC_ALL: 'C' };
    const other = await box.run('sh', ['-c', 'umask 077; gbp release create --no-test 1.0'], {
      cwd: '../à b/foo/sub',
      env,
    });
    expect(other.stderr).toBe('');
    expect(box.sh(`sha256sum {..,../à*}/releases/foo/tar/*.gz | cut -c-64 | uniq -c`)).toMatch(/^ +2 \w+$/);
    expect(box.sh(`tar -tf ${out}/tar/*.gz`)).toContain('caf\\351');
  });

  test('exports submodules, and takes a branch', async () => {
    const box = project();
    box.sh(`git clone -q . ../lib; git switch -qc side; git -c protocol.file.allow=always submodule -q add ../lib
      git commit -qm Library; git checkout -q master 2>&1`);
    await release(box, 'create --no-test --branch side 1.0');
    expect(box.exists(`${out}/1.0/lib/NEWS`)).toBe(true);
  });
});

test('the build sees only the kept variables, the configured PATH and the umask', async () => {
  const box = project('ship:\n\t(env; umask) >seen\n');
  box.sh('git mv Makefile rules.mk; git commit -qm Rename');
  Object.assign(box.env, { KEPT: 'a b', LEAK: 'yes', SSH_AUTH_SOCK: `${box.root}/agent`, MAKE: 'make FROM=variable' });
  configure(
    box,
    `+{ REL_DIR => "@/rel", DIST_DIRNAME => 'files', MK_TARGET_RELEASE => 'ship', MAKE_PRG => 'false',
    PATH => join(':', '/bin', '/usr/bin'), UMASK => 027, ENV_KEEP => ['KEPT'] };`,
  );
  expect(await refusal(box, '-project foo -create 1.0')).toContain('[project-folder-missing]');
  box.sh('mkdir -p ../rel/foo');
  await release(box, '-project foo -create -makefile rules.mk 1.0');
  const seen = box.read('../rel/foo/1.0/seen').split('\n');
  const wanted = ['KEPT=a b', `SSH_AUTH_SOCK=${box.root}/agent`, 'PATH=/bin:/usr/bin', '0027', 'FROM=variable'];
  expect(seen).toEqual(expect.arrayContaining(wanted));
  expect(seen.join()).not.toMatch(/LEAK|GIT_|DEBEMAIL/);
  expect(box.sh('cd ../rel/foo; stat -c %a 1.0 1.0/NEWS files/foo-1.0.tar.gz')).toBe('750\n640\n640');
});

describe('the test build', () => {
  test('stops a broken release before the tag, and the mended sources are released', async () => {
    const box = project('release:\n\t@echo on fire; false\n');
    expect(await refusal(box, 'create 1.0')).toMatch(/on fire[^]*stopped at 'test-build'/);
    expect(box.git('tag')).toBe('');
    commit(box, { Makefile: makefile });
    await release(box, 'create 1.0');
    expect(box.git('describe')).toBe('v1.0');
  });

  test('can be all that happens, and can be kept', async () => {
    const box = project();
    await release(box, '-project foo -test-only');
    expect(box.sh('git tag; ls ..')).toBe('foo');
    await release(box, '-project foo -test-only -keeptest 3.0');
    expect(box.read(`${out}/.releases/foo/test-3.0/built`)).toContain('3.0');
    expect(box.sh(`git tag; ls ${out}`)).toBe('');
  });
});

describe('tags', () => {
  test('one that marks other sources is released or moved, as the user says', async () => {
    const box = project();
    box.sh('git tag v1.0; git tag v1.1');
    commit(box, { later: '' });
    expect(await refusal(box, 'create 1.0')).toContain('[release-tag-taken]');
    await release(box, '-project foo -notest 1.0');
    await release(box, '-project foo -notest -force-tag 1.1');
    expect([box.exists(`${out}/1.0/later`), box.exists(`${out}/1.1/later`)]).toEqual([false, true]);
    expect(box.git('describe')).toBe('v1.1');
  });

  test('have the configured name, and are signed on request', async () => {
    const box = project();
    makeKeys(box, 'one');
    box.write('.git/gbp.conf', '[DEFAULT]\nkeyid = one@example.org\n');
    configure(box, '[PATHS]\ntagformat: %(package)s/%(version)s\nversion_check: no');
    await release(box, 'create --no-test --sign-tags 1.0b');
    box.git('verify-tag', 'foo/1.0b');
    expect(box.sh(`ls ${out}/tar`)).not.toContain('.asc');
  });
});

test('an override needs a yes, keeps backups and moves the tag', async () => {
  const box = project();
  await release(box, 'create --no-test 1.0');
  commit(box, { later: '' });
  const before = [box.snapshot(), listing(box, out)];
  expect(await refusal(box, 'create 1.0')).toContain('[already-released]');
  expect([box.snapshot(), listing(box, out)]).toEqual(before);

  await box.run('gbp', ['release', '-project', 'foo', '-notest', '1.0'], { input: 'y\n' });
  expect(box.git('describe')).toBe('v1.0');
  expect([box.exists(`${out}/,1.0/later`), box.exists(`${out}/latest/later`)]).toEqual([false, true]);
  expect(listing(box, `${out}/.releases/foo/,1.0`)).toEqual(['1.0.ini', 'foo-1.0.tar.gz', 'foo-1.0.tar.gz.sha256']);
  await release(box, 'verify');
  expect(await refusal(box, 'create --override 1.0')).toContain('[release-backup-exists]');

  box.sh(`rm -r ${out}/,1.0`);
  commit(box, { last: '' });
  await release(box, 'create --no-test --override --no-force-tag 1.0');
  expect(box.exists(`${out}/1.0/last`)).toBe(false);
});

test("a project's own bundles take the place of ours", async () => {
  const box = project(
    'release:\n\tmkdir dist; cd dist; for e in zip rpm tar.Z txt; do date >foo-$$_RELEASE_VERSION.$$e; done\n',
  );
  await release(box, 'create --no-test 1.0');
  expect(box.sh(`ls ${out}/tar | grep -v sha256`)).toBe('foo-1.0.rpm\nfoo-1.0.tar.Z\nfoo-1.0.txt\nfoo-1.0.zip');
  expect(box.exists(`${out}/1.0/dist`)).toBe(false);
});

test('a release for one platform has a folder and a bundle of its own', async () => {
  const box = project();
  box.write(`${box.bin}/uname`, '#!/bin/sh\necho SunOS sparc\n', 0o755);
  await release(box, '-project foo -create -arch -notest 1.0');
  box.write(`${box.bin}/uname`, '#!/bin/sh\n[ $2 = -p ] && echo Linux unknown || echo Linux riscv64\n');
  await release(box, '-project foo -arch -notest 1.0');
  expect(box.sh(`cd ${out}; ls latest/*/built tar/*.gz`).split('\n')).toEqual([
    ...['latest/Linux-riscv64/built', 'latest/SunOS-sparc/built'],
    ...['tar/foo-1.0-Linux-riscv64.tar.gz', 'tar/foo-1.0-SunOS-sparc.tar.gz'],
  ]);
});

test('a snapshot has a date and no tag, and can be made again', async () => {
  const box = project();
  await release(box, '-project foo -snapmode -notest');
  commit(box, { later: '' });
  await release(box, '-project foo -snapmode -notest');
  expect(box.read(`${out}/snapshot/built`)).toMatch(/^1 \d{4}-\d\d-\d\d-snap \[1\]/);
  expect(box.sh(`git tag; tar -tf $(ls ${out}/tar/*.gz | tail -1) | grep -c later`)).toBe('1');
  expect(box.exists(`${out}/latest`)).toBe(false);
});

test('a CVS module is tagged, released from its tag, and announced with its news', async () => {
  const box = sandbox();
  const mails = mailer(box);
  writeSources(box, 'src');
  box.write('src/CHANGES', Buffer.from('=====\r\nCafé\r\n.\r\nBcc: x@example.org\r\n=====\r\nOlder\r\n', 'latin1'));
  box.env.CVSROOT = box.path('cvs');
  box.sh('cvs init; mkdir -p rel/foo; cd src; cvs -Q import -ko -m Start foo vendor start');
  configure(box, `+{ REL_DIR => '@/rel', CVS_ROOT => '/nowhere', MAIL_PRG => 'mailer -t' }`);
  await release(
    box,
    '-proj foo -create -mailto a@example.org -mailto root -news CHANGES -url https://example.org/ 0.5.1',
  );
  expect(box.sh('cvs -Q rlog -h foo')).toContain('v0-5-1');
  const [header, ...body] = mails().split('\n\n');
  expect(header).toContain('To: a@example.org, <root>');
  expect(header).toContain('Subject: foo 0.5.1 released');
  expect(header).not.toContain('Bcc');
  expect(body.join('\n')).toContain('https://example.org/\nCaf=C3=A9\n .\nBcc: x@example.org\nFiles:');
  expect((await release(box, '-project foo -create -n')).output).toContain('as v0-5-2');
});

test('mail goes through SMTP with a login, and a refused one is sent on resumption', async () => {
  const box = project();
  const server = await smtpServer('secret');
  configure(
    box,
    `[foo]\nsmtp: smtp://me@${server.address}\nmailto: a@example.org, B <b@example.org>\nmailfrom: bot@example.org`,
  );
  expect(await refusal(box, 'create --no-test 1.0')).toContain('[mail-failed]');
  box.env.GBP_SMTP_PASSWORD = 'secret';
  await release(box, 'resume');
  expect(server.mails).toMatchObject([{ user: 'me', from: 'bot@example.org', to: ['a@example.org', 'b@example.org'] }]);
  expect(server.mails[0].message).toContain('Newest notes');
});

test('remote hosts build in turn over ssh, in a clean environment', async () => {
  const box = project('release:\n\techo "$$_RELEASE_VERSION [$$KEPT] [$$SSH_CLIENT] $$(umask)" >>built\n');
  const sshd = await sshServer(box);
  box.env.KEPT = `it's $HOME`;
  box.sh(`mkdir -p '../a b/foo'`);
  configure(box, '[PATHS]\nrel_dir: @/a b\nenv_keep: KEPT');
  await release(box, `create 1.0 --rhost ${sshd.host} --rhost localhost`);
  expect(box.read('../a b/foo/1.0/built')).toBe(`1.0 [it's $HOME] [] 0002\n`.repeat(2));
  await expect.poll(() => sshd.log().match(/Accepted publickey/g)).toHaveLength(4);

  box.write(`${box.bin}/rsh`, '#!/bin/sh\nssh "$@"\nexit 0\n', 0o755);
  commit(box, { Makefile: 'release:\n\tfalse\n' });
  expect(await refusal(box, `-project foo -create -rshprg rsh -rhost ${sshd.host} 1.1`)).toContain(
    '[remote-build-failed]',
  );
  box.env.RSHELL = 'no-shell';
  expect(await refusal(box, `create --rhost ${sshd.host} 1.1`)).toContain("Cannot find the program 'no-shell'");
});

test("under GBP_SAFE the repository's release.conf has nothing written outside the work tree", async () => {
  const box = project();
  box.sh('echo mine >~/notes; ln -s ~ link');
  box.env.GBP_SAFE = '1';
  for (const [copy, said] of [
    ['~/notes', "release.conf:3: 'copy' cannot be"],
    ['.git/hooks/pre-commit', "release.conf:3: 'copy' cannot be"],
    ['link/notes', '[link-leaves-tree]'],
  ]) {
    commit(box, { tool: 'VERSION=2.0\n', 'release.conf': `[foo]\nscript: tool\ncopy: ${copy}\n` });
    expect(await refusal(box, 'publish --no-sign foo')).toContain(said);
  }
  expect(box.sh('cat ~/notes; find ~ -name .releases')).toBe('mine');
});

test("under GBP_SAFE the repository's release.conf names nothing that runs", async () => {
  const box = project();
  box.write(`${box.bin}/marker`, `#!/bin/sh\ntouch '${box.root}/ran'\n`, 0o755);
  commit(box, { 'release.conf': `[foo]\nmakeprg: ${box.bin}/marker\npath: ${box.bin}\nrhost: a\nrshprg: marker\n` });
  box.env.GBP_SAFE = '1';
  expect((await release(box, 'create 1.0')).stderr).toContain("release.conf:2: ignoring 'makeprg': GBP_SAFE is set");
  expect([box.exists(`${box.root}/ran`), box.exists(`${out}/1.0/built`)]).toEqual([false, true]);
  box.sh(`ln -s "$PWD" ${box.root}/link`);
  const linked = await release(box, `create --dry-run --conf ${box.root}/link/release.conf 1.1`);
  expect(linked.stderr).toContain("ignoring 'makeprg'");
  box.sh('git clone -q --bare . inner.git');
  box.write('release.conf', '[foo]\ngiturl: inner.git\n');
  expect(await refusal(box, 'create --dry-run 1.1')).toContain("release.conf:2: 'giturl' cannot be");
});
