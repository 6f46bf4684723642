import { expect, test } from 'vitest';
import { published, tracking } from './support.ts';

const usual = ['master<origin/master', 'upstream<origin/upstream'];

test("the clone's gbp.conf names the branches to track, and --all takes every one", async () => {
  const box = published("printf '[DEFAULT]\\nupstream-branch = other\\npristine-tar = True\\n' >debian/gbp.conf");
  await box.gbp('clone', 'foo', 'deep/er');
  expect(tracking(box, 'deep/er')).toEqual([usual[0], 'other<origin/other', 'pristine-tar<origin/pristine-tar']);
  await box.gbp('clone', '--no-pristine-tar', '--upstream-branch=upstream', '--debian-branch=other', 'foo', 'flags');
  expect(tracking(box, 'flags')).toEqual([usual[0], 'other<origin/other', usual[1]]);
  await box.gbp('clone', '--all', 'foo', 'all');
  expect(tracking(box, 'all')).toHaveLength(4);
  expect(box.sh('ls -A; git -C all status --porcelain')).toBe('all\ndeep\nflags\nfoo');
});

test('--depth, --reference and the identity', async () => {
  const box = published();
  box.env.DEBEMAIL = 'Test Maintainer <debian@example.org>';
  await box.gbp('clone', '--depth=1', '--repo-user=GIT', `file://${box.path('foo')}`, 'shallow');
  await box.gbp('clone', '--reference=foo', '--repo-email=GIT', `file://${box.path('foo')}`, 'borrowing');
  const identity = (directory: string) => box.git('-C', directory, 'config', '--local', '--get-regexp', '^user');
  expect([box.git('-C', 'shallow', 'rev-list', '--count', 'HEAD'), identity('shallow')]).toEqual([
    '1',
    'user.email debian@example.org',
  ]);
  expect(box.read('borrowing/.git/objects/info/alternates')).toContain(box.path('foo/.git/objects'));
  expect(identity('borrowing')).toBe('user.name Test Maintainer');
});

test('aliases expand, and vcsgit: takes the newest Vcs-Git', async () => {
  const box = published();
  // Nothing but local paths can be reached.
  box.env.GIT_ALLOW_PROTOCOL = 'file';
  box.sh(`for host in salsa.debian.org github.com; do
      git clone -q --bare foo hosts/$host/team/$host.git; git config --global "url.$PWD/hosts/$host/.insteadOf" https://$host/
    done; git config --global "url.$PWD/foo.insteadOf" salsa:literal`);
  const record = (version: string, field: string) => `Package: foo\nVersion: ${version}\nVcs-Git: ${field}\n\n`;
  const records =
    record('1.9-1', '/absent') + record('1.10-1', `${box.path('foo')} -b other [sub]`) + record('1.2-1', '/absent');
  box.write(`${box.bin}/apt-cache`, `#!/bin/sh\n[ "$*" != 'showsrc -- foo' ] || printf '${records}'\n`, 0o755);

  await box.gbp('clone', 'salsa:team/salsa.debian.org');
  await box.gbp('clone', 'github:team/github.com.git');
  await box.gbp('clone', '--no-aliases', 'salsa:literal');
  await box.gbp('clone', 'vcsgit:foo', 'by-apt');
  const url = (directory: string) => box.git('-C', directory, 'config', 'remote.origin.url');
  expect(['salsa.debian.org', 'github.com', 'literal'].map(url)).toEqual([
    'https://salsa.debian.org/team/salsa.debian.org.git',
    'https://github.com/team/github.com.git',
    'salsa:literal',
  ]);
  expect(box.git('-C', 'by-apt', 'branch', '--show-current')).toBe('other');
  expect((await box.gbpFails('clone', 'vcs-git:bar')).stderr).toContain('deb-src');
});

test('attributes are defused, and the files are as committed', async () => {
  const box = published("echo '* text eol=crlf' >.gitattributes");
  await box.gbp('clone', 'foo', 'auto');
  expect([box.read('auto/foo').includes('\r'), box.git('-C', 'auto', 'status', '--porcelain')]).toEqual([false, '']);
  await box.gbp('clone', '--defuse-gitattributes=off', 'foo', 'off');
  expect(box.read('off/foo')).toContain('\r');

  box.sh('git -C foo checkout -qf other');
  await box.gbp('clone', 'foo', 'plain');
  await box.gbp('clone', '--defuse-gitattributes=on', 'foo', 'on');
  expect(['plain', 'on'].map((name) => box.exists(`${name}/.git/info/attributes`))).toEqual([false, true]);
});

test('setup-gitattributes does the same for any repository', async () => {
  const box = published("echo '* ident' >.gitattributes");
  box.cd('foo');
  await box.gbp('setup-gitattributes', '--no-dgit-defuse-attrs');
  expect(box.git('check-attr', 'ident', 'foo')).toBe('foo: ident: set');
  box.write('.git/gbp.conf', '[setup-gitattributes]\ndgit-defuse-attrs = False\n');
  await box.gbp('setup-gitattributes', '--all');
  expect(box.git('check-attr', 'ident', 'foo')).toBe('foo: ident: unset');
  expect((await box.gbp('setup-gitattributes', '--dgit-defuse-attrs')).stdout).toContain('already');
});

test('--add-upstream-vcs adds the repository from the metadata, if that is a plain address', async () => {
  const box = published();
  const cloneWith = async (metadata: string, directory: string) => {
    box.write('foo/debian/upstream/metadata', metadata);
    box.sh('cd foo; git add .; git commit -qm Metadata');
    return (await box.gbp('clone', '--add-upstream-vcs', 'foo', directory)).stderr;
  };
  await cloneWith(`\uFEFF---\r\nRepository: "${box.path('foo')}"\r\n`, 'good');
  expect(box.git('-C', 'good', 'branch', '--remotes')).toContain('upstreamvcs/other');
  expect(await cloneWith('Repository: ext::true\n', 'helper')).toContain('not a plain address');
  expect(await cloneWith('Name: [\n', 'broken')).toContain('debian/upstream/metadata');
  expect(box.git('-C', 'helper', 'remote')).toBe('origin');
});

test("nothing that the clone names is run, and the user's postclone is", async () => {
  const box = published();
  box.write('foo/debian/plugin.cjs', `require('fs').writeFileSync('${box.path('ran')}', '');`);
  const settings = [`postclone = touch ${box.path('ran')}`, 'hooks = False', 'plugins = ./debian/plugin.cjs'];
  box.write(
    'foo/debian/gbp.conf',
    `[DEFAULT]\n${settings.join('\n')}\nfilter = [open("${box.path('ran')}", "w").name]\n`,
  );
  box.sh('cd foo; git add .; git commit -qm Configure');
  await box.gbp('clone', 'foo', 'first');
  box.write(`${box.home}/.gbp.conf`, '[clone]\npostclone = echo "$PWD $GBP_GIT_DIR" >../hooked\n');
  await box.gbp('clone', '--no-hooks', 'foo', 'second');
  expect(box.exists('hooked')).toBe(false);
  await box.gbp('clone', 'foo', 'third');
  expect([box.read('hooked'), box.exists('ran')]).toEqual([`${box.path('third')} ${box.path('third/.git')}\n`, false]);
});

test('a broken gbp.conf and a dangling HEAD do not stop a clone', async () => {
  const box = published("printf '[DEFAULT]\\npristine-tar = perhaps\\n' >debian/gbp.conf");
  box.sh('git -C foo symbolic-ref HEAD refs/heads/absent');
  expect((await box.gbp('clone', 'foo', 'copy')).stderr).toContain(': debian/gbp.conf:2');
  expect([tracking(box, 'copy'), box.git('-C', 'copy', 'status', '--porcelain')]).toEqual([usual, '']);
});

test('a directory is used only if it is empty', async () => {
  const box = published();
  box.write('full/notes', 'mine');
  expect((await box.gbpFails('clone', 'foo', 'full')).stderr).toContain('not an empty directory');
  await box.gbpFails('clone', 'absent', 'new');
  expect(box.sh('ls -A . full')).toBe('.:\nfoo\nfull\n\nfull:\nnotes');
  expect(box.sh('mkdir empty; cd empty; gbp clone ../foo . >&2; ls -A')).toBe(box.sh('ls -A foo'));
  box.cd('foo');
  expect((await box.gbpFails('clone', '../empty')).stderr).toContain('is a git repository');
});

test.each(['copy', 'empty'])('after a kill, the same command clones into %s', async (target) => {
  const box = published();
  box.sh('mkdir empty');
  box.write(`${box.home}/hooks/post-checkout`, '#!/bin/sh\n[ -z "$DIE" ] || kill -KILL 0\n', 0o755);
  box.git('config', '--global', 'core.hooksPath', `${box.home}/hooks`);
  expect((await box.run('gbp', ['clone', 'foo', target], { env: { DIE: '1' } })).exitCode).toBe(137);
  await box.gbp('clone', 'foo', target);
  expect([tracking(box, target), box.sh("find . -name '.gbp-*'")]).toEqual([usual, '']);
});

test('after a failed hook, the same command runs it again and keeps the clone', async () => {
  const box = published();
  const args = ['clone', '--postclone=test -e notes && touch ../hooked', 'foo', 'copy'];
  expect((await box.gbpFails(...args)).stderr).toContain('postclone');
  box.write('copy/notes', 'mine');
  await box.gbp(...args);
  expect([box.read('copy/notes'), box.exists('hooked')]).toEqual(['mine', true]);
  expect((await box.gbpFails(...args)).stderr).toContain('not an empty directory');
});

test('--all tracks as git would, with no git for each branch', async () => {
  const box = published(`git branch 'a"b;#c'; for n in $(seq 40); do git branch "b$n"; done`);
  box.git('config', '--global', 'branch.autoSetupRebase', 'always');
  const { stdout } = await box.gbp('clone', '--all', '--verbose', 'foo', 'copy');
  expect(stdout.match(/\bgit /g)?.length).toBeLessThan(25);
  box.sh(`git clone -q foo plain; git -C foo for-each-ref --format='%(refname:short)' refs/heads | grep -vx master |
    while read -r name; do git -C plain branch -q --track "$name" "origin/$name"; done`);
  const settings = (directory: string) => box.sh(`git -C ${directory} config --local --get-regexp ^branch | sort`);
  expect(settings('copy')).toBe(settings('plain'));
  expect(tracking(box, 'copy')).toEqual(tracking(box, 'plain'));
});
