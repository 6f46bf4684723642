import { expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import type { Sandbox } from '../../../test/support/sandbox.ts';
import { sshServer } from '../../../test/support/sshd.ts';
import { aptClient, makeDeb } from './apt-client.ts';
import { configure, listing, project, release, withFaults, withOrigin } from './fixtures.ts';
import { gitHub, gitLab, token } from './forges.ts';

const line = 'create --no-test --push 1.1';
const timeout = 900_000;

/** Returns the way back to the present state of the repository and all beside it. */
function keep(box: Sandbox) {
  box.sh(`cp -a .. ${box.root}/first`);
  return () => box.sh(`cd ..; rm -rf releases origin.git pub apt foo/.git; cp -a ${box.root}/first/. .`);
}

test.each([
  ['GitHub', gitHub, [{ draft: false, filesWhenPublished: 2 }]],
  ['GitLab', gitLab, [{ assets: { links: [{}, {}] } }]],
])('a release to %s survives a kill after each request', { timeout }, async (_name, start, releases) => {
  const box = withOrigin(project());
  const forge = await start(box);
  Object.assign(box.env, { GITHUB_TOKEN: token, GITLAB_TOKEN: token });
  configure(box, `[foo]\npublish_to: ${forge.line}`);
  const [reset, first] = [keep(box), structuredClone(forge.state)];
  let kills = 0;
  for (; ; kills++) {
    reset();
    Object.assign(forge.state, structuredClone(first));
    const { child, outcome } = box.start('gbp', ['release', ...line.split(' ')]);
    let count = 0;
    forge.hooks.after = () => count++ === kills && child.kill('SIGKILL') && outcome;
    const { exitCode } = await outcome;
    forge.hooks.after = undefined;
    if (exitCode === 0) break;
    expect(exitCode).toBe(137);
    const seen = forge.state.releases.filter(({ draft }) => !draft);
    expect(seen, `kill ${kills}`).toMatchObject(seen.length > 0 ? releases : []);
    await release(box, line);
    expect(forge.state.releases, `kill ${kills}`).toMatchObject(releases);
    expect(forge.state.assets ?? forge.state.files).toHaveLength(2);
  }
  expect(kills).toBeGreaterThanOrEqual(8);
  await release(box, 'verify');
});

test('a release over ssh survives a kill at each connection, with its upload cut short', { timeout }, async () => {
  const box = withOrigin(project());
  const { host } = await sshServer(box);
  configure(box, `[foo]\npublish_to: ssh ${host}:@/pub archive=@/pub/old`);
  await release(box, 'create --no-test 1.0');
  const reset = keep(box);
  await release(box, line);
  const undisturbed = listing(box, '../pub');
  box.sh(`mv ${box.bin}/ssh ${box.bin}/real-ssh`);
  box.write(
    `${box.bin}/ssh`,
    `#!/bin/sh
    echo >>${box.root}/count; [ "$(wc -l <${box.root}/count)" = "$KILL_AT" ] || exec real-ssh "$@"
    head -c 20 | real-ssh "$@"; kill -KILL $PPID\n`,
    0o755,
  );
  let at = 1;
  for (; ; at++) {
    reset();
    box.write(`${box.root}/count`, '');
    if ((await box.run('gbp', ['release', ...line.split(' ')], { env: { KILL_AT: String(at) } })).exitCode === 0) break;
    box.sh('cd ../pub; gzip -t foo.tar.gz; for file in foo-*.gz; do sha256sum -c $file.sha256; done');
    await release(box, line);
    expect(listing(box, '../pub'), `kill ${at}`).toEqual(undisturbed);
  }
  expect(at).toBeGreaterThan(6);
  await release(box, 'verify');
});

test(
  'apt reads its repository after a kill at each rename, and gets the release on resumption',
  { timeout },
  async () => {
    const box = withOrigin(project(`release:\n\tmkdir dist; cp $$HOME/foo.deb dist/foo_$$_RELEASE_VERSION.deb\n`));
    makeKeys(box, 'one');
    configure(box, '[foo]\npublish_to: apt @/apt');
    box.sh(`cp ${makeDeb(box, 'foo', '1.0')} ~/foo.deb`);
    await release(box, 'create --no-test 1.0');
    box.sh(`cp ${makeDeb(box, 'foo', '1.1')} ~/foo.deb`);
    const runWithFault = withFaults(box);
    await runWithFault(`fail apt`, line);
    const reset = keep(box);
    const apt = aptClient(box, box.path('../apt'));
    const offered = () => apt('apt-get -qq download foo; dpkg-deb -f foo_*.deb Version; rm foo_*.deb');
    let at = 1;
    for (; ; at++) {
      reset();
      if ((await runWithFault(`kill ${at}`, 'resume')).exitCode === 0) break;
      expect(offered(), `kill ${at}`).toMatch(/^1\.[01]$/);
      await release(box, 'resume');
      expect(offered(), `kill ${at}`).toBe('1.1');
    }
    expect(at).toBeGreaterThan(12);
    await release(box, 'verify');
  },
);
