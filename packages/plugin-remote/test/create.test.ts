import { expect, test } from 'vitest';
import type { Sandbox } from '../../../test/support/sandbox.ts';
import { sshServer } from '../../../test/support/sshd.ts';
import { published, tracking } from './support.ts';

function inPackage() {
  const box = published();
  box.cd('foo');
  box.write(`${box.home}/.gbp.conf`, `[DEFAULT]\nremote-url-pattern = ${box.root}/served/%(pkg)s.git\n`);
  return box;
}

const create = (box: Sandbox, flags: string[] = [], input = 'y\n') =>
  box.run('gbp', ['create-remote-repo', ...flags], { input });
const refsOf = (box: Sandbox, path: string) =>
  box.git('-C', path, 'for-each-ref', '--format=%(refname:short)').split('\n');

test('a repository is made over ssh, filled and tracked; push and pull then work', async () => {
  const box = inPackage();
  const { host, port, user } = await sshServer(box);
  const pattern = `--remote-url-pattern=ssh://${user}@${host}:${port}/~/it's $HOME/%(pkg)s.git`;
  const { exitCode, output } = await create(box, [pattern, '--pristine-tar']);
  expect(exitCode, output).toBe(0);
  const made = `${box.home}/it's $HOME/foo.git`;
  expect(refsOf(box, made)).toEqual(['master', 'pristine-tar', 'upstream', 'debian/1.0-1', 'upstream/1.0']);
  expect([box.read(`${made}/description`), box.git('-C', made, 'config', 'core.sharedRepository')]).toEqual([
    'foo packaging\n',
    '1',
  ]);
  expect(tracking(box)).toEqual([
    'master<origin/master',
    'other<',
    'pristine-tar<origin/pristine-tar',
    'upstream<origin/upstream',
  ]);
  await box.gbp('push');
  await box.gbp('pull');

  expect((await create(box, [pattern])).stderr).toContain("remote 'origin' exists already");
  const again = await create(box, [`--remote-url-pattern=${host}:${made}`, '--remote-name=second']);
  expect(again.stderr).toContain('There is something at');
});

test('without a yes, or with an address that is not ssh, nothing is made', async () => {
  const box = inPackage();
  for (const input of ['n\n', '']) expect((await create(box, [], input)).stderr).toContain('Nothing was created');
  for (const pattern of ['https://127.0.0.1/%(pkg)s', 'ssh://-v/%(pkg)s', 'ssh://127.0.0.1:x/a.git', '../no-name']) {
    expect((await create(box, [`--remote-url-pattern=${pattern}`], 'n\n')).stderr).toContain(
      'Cannot create a repository at',
    );
  }
  expect([box.exists(`${box.root}/served`), box.git('remote')]).toEqual([false, '']);
});

test('a remote-config section, a template, a work tree and no tracking', async () => {
  const box = inPackage();
  box.write(`${box.root}/template/info/marker`, '');
  const section = `remote-url-pattern = ../team/%(pkg)s\ntemplate-dir = ${box.root}/template\nbare = False\nupstream-branch = absent`;
  box.write('.git/gbp.conf', `[remote-config team]\n${section}\n`);
  expect((await box.gbp('create-remote-repo', 'list')).stdout).toContain('    team\n');
  expect((await create(box, ['--remote-config=tema'])).exitCode).toBe(3);

  const flags = [
    '--remote-config=team',
    '--no-track',
    '--debian-branch=other',
    '--upstream-branch=master',
    '--remote-name=team',
  ];
  expect((await create(box, flags)).stdout).toContain('git branch --set-upstream-to=team/other other');
  expect(box.git('-C', '../team/foo', 'branch')).toBe('  master\n* other');
  expect([box.exists('../team/foo/.git/info/marker'), box.exists('../team/foo/debian'), box.git('remote')]).toEqual([
    true,
    true,
    '',
  ]);
});

test('after a failed push, the same command succeeds', async () => {
  const box = inPackage();
  box.write('.git/hooks/pre-push', '#!/bin/sh\nexit 1\n', 0o755);
  expect([(await create(box)).exitCode, box.git('remote')]).toEqual([1, '']);
  box.sh('rm .git/hooks/pre-push');
  expect((await create(box)).exitCode).toBe(0);
  expect(refsOf(box, `${box.root}/served/foo.git`)).toContain('master');
});

test('killed after the push, the same command sets up the tracking', async () => {
  const box = inPackage();
  box.write('.git/hooks/reference-transaction', '#!/bin/sh\nrm "$0"; kill -KILL 0\n', 0o755);
  expect((await create(box)).exitCode).toBe(137);
  expect((await create(box)).exitCode).toBe(0);
  expect(tracking(box)).toContain('upstream<origin/upstream');
  expect((await create(box)).stderr).toContain("remote 'origin' exists already");
});

test.each(['echo notes >foo.git', 'mkdir foo.git; touch foo.git/notes', 'git init -q --bare foo.git'])(
  'a place taken by %s is left alone',
  async (script) => {
    const box = inPackage();
    const list = () => box.sh('find ../../served -ls');
    box.sh(`mkdir ../../served; cd ../../served; ${script}`);
    const before = list();
    expect((await create(box)).stderr).toContain('There is something at');
    expect(list()).toBe(before);
  },
);

test("~ is the home directory, and the server's own default hash and bare policy do not matter", async () => {
  const box = inPackage();
  box.env.GIT_DEFAULT_HASH = 'sha256';
  box.git('config', '--global', 'safe.bareRepository', 'explicit');
  expect((await create(box, ['--remote-url-pattern=~/pub/%(pkg)s.git'])).exitCode).toBe(0);
  expect(box.git(`--git-dir=${box.home}/pub/foo.git`, 'rev-parse', 'master')).toBe(box.git('rev-parse', 'master'));
  expect((await create(box, ['--remote-url-pattern=~no-such-user/%(pkg)s.git'])).stderr).toContain('no home directory');
  expect(box.git('status', '--porcelain')).toBe('');
});
