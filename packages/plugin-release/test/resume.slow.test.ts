import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { commit, configure, listing, mailer, project, refusal, release, withFaults } from './fixtures.ts';

const steps =
  'check test-build tag export build bundle checksum sign publish link-latest archive record announce'.split(' ');

/** A site on which every step has work to do, with a way back to its first state. */
function fullSite() {
  const box = project();
  const mails = mailer(box);
  makeKeys(box, 'one');
  box.sh('mkdir -p ../site/{rel/foo,pub}; echo old >../site/pub/foo-0.9.tar.gz');
  configure(
    box,
    `[foo]\nreldir: @/site/rel\ncopy: @/site/pub\narchive: @/site/old\nversions: @/site/versions
    keyid: one@example.org\nmailto: list@example.org\nmailprg: mailer`,
  );
  const keep = () => box.sh(`rm -rf ../first; mkdir ../first; cp -a ../site .git ../first; : >${box.root}/mails`);
  const reset = () =>
    box.sh(`rm -rf ../site .git; cp -a ../first/site ..; cp -a ../first/.git .; : >${box.root}/mails`);
  const result = () => ({
    files: listing(box, '../site'),
    content: box.sh(
      'cd ../site; cat pub/*.sha256 rel/foo/latest/built; cut -c-9 versions; cd pub; sha256sum -c *.sha256',
    ),
    signed: box.sh('gpg --status-fd 1 --verify ../site/pub/foo.tar.gz{.asc,} | grep -c GOODSIG'),
    tags: box.git('for-each-ref', 'refs/tags'),
    mails: mails().match(/^Subject: .*/gm),
  });
  keep();
  return { box, keep, reset, result, mails };
}

test('a release that fails at any step resumes there, to the same result', { timeout: 240_000 }, async () => {
  const { box, reset, result } = fullSite();
  const runWithFault = withFaults(box);
  await release(box, 'create 1.0');
  const undisturbed = result();
  expect(undisturbed.mails).toHaveLength(1);

  for (const step of steps.slice(1)) {
    reset();
    const failed = await runWithFault(`fail ${step}`, 'create 1.0');
    expect(failed.stderr, step).toContain('Disk full');
    const begun = (await release(box, 'resume')).stdout.match(/(?<=^gbp:info: \[)[\w-]+/gm) ?? [];
    // The mail has left by the time of its first rename.
    expect(begun, step).toEqual(step === 'announce' ? [] : steps.slice(steps.indexOf(step)));
    expect(result(), step).toEqual(undisturbed);
  }
});

test('a killed override never shows a dangling link or half a file, and runs again', { timeout: 600_000 }, async () => {
  const { box, keep, reset, result } = fullSite();
  const runWithFault = withFaults(box);
  await release(box, 'create --no-test 1.0');
  commit(box, { later: '' });
  keep();
  const line = 'create --no-test --override 1.0';
  await release(box, line);
  const undisturbed = result();

  const stride = Number(process.env.GBP_TEST_KILL_STRIDE ?? 7);
  for (let at = 1; ; at += stride) {
    reset();
    if ((await runWithFault(`kill ${at}`, line)).exitCode === 0) break;
    box.sh('cd ../site; test -f rel/foo/latest/built; gzip -t pub/foo.tar.gz rel/foo/tar/*.gz');
    await release(box, line);
    const outcome = result();
    // A kill just before the mail cannot be told from one just after it.
    expect({ ...outcome, mails: outcome.mails ?? undisturbed.mails }, `kill ${at}`).toEqual(undisturbed);
  }
});

describe('an unfinished release', () => {
  test('is listed, keeps its options, and holds others back until it is resumed or given up', async () => {
    const box = project();
    const mails = mailer(box);
    expect(await refusal(box, 'create 1.0 --no-test --mailto a@example.org --mailprg false')).toContain(
      'gbp release resume foo',
    );
    expect((await release(box, 'list')).stdout).toMatch(/1\.0 +unfinished .* at 'announce'/);
    commit(box, { later: '' });
    expect(await refusal(box, 'create 1.1')).toContain('[release-unfinished]');
    expect(await refusal(box, 'create 1.0')).toContain('[release-unfinished]');
    expect((await release(box, 'resume --dry-run')).stdout).toContain('Would mail a@example.org');
    await release(box, 'resume --mailprg mailer');
    expect(mails()).toContain('To: a@example.org');
    expect((await release(box, 'resume')).stdout).toContain('No release is unfinished');

    await refusal(box, 'create 1.1 --no-test --makeprg false');
    await release(box, 'resume --abandon');
    await release(box, 'create 1.2 --no-test');
    expect(box.sh('git tag; ls ../releases/foo')).toBe('v1.0\nv1.1\nv1.2\n1.0\n1.2\nlatest\ntar');
  });

  test.each([
    ['resume', /may have done so[^]*send this mail yourself:\nTo: a@example.org\nSubject: foo 1.0 released/],
    ['resume --abandon', /The mail about foo 1.0 may not have left/],
  ])('after a kill during the mail, %s says that it may be missing', async (line, said) => {
    const box = project();
    const args = ['release', 'create', '1.0', '--no-test', '--mailto=a@example.org', '--mailprg=true; kill -KILL 0'];
    expect((await box.run('gbp', args)).exitCode).toBe(137);
    expect((await release(box, line)).stderr).toMatch(said);
  });

  test('moves, on request, a tag that someone set meanwhile', async () => {
    const box = project(`release:\n\tgit -C $$HOME/../work/foo tag v1.0 HEAD~ || true\n`);
    commit(box, { later: '' });
    expect(await refusal(box, 'create 1.0')).toContain('[release-tag-taken]');
    await release(box, 'create 1.0 --force-tag');
    expect(box.git('describe')).toBe('v1.0');
  });

  test('does not mail again after a kill while mailing', async () => {
    const box = project();
    const mails = mailer(box);
    const killed = await box.run('gbp', [
      'release',
      'create',
      '1.0',
      '--mailto=a@example.org',
      '--mailprg=mailer; kill -9 $PPID',
    ]);
    expect(killed.exitCode).toBe(137);
    expect((await release(box, 'resume')).stderr).toContain('It is not done again');
    expect(mails().match(/^Subject/gm)).toHaveLength(1);
  });

  test('builds from a fresh export after an interrupted build', async () => {
    const box = project();
    commit(box, { Makefile: `release: built\nbuilt:\n\techo half >$@ && test -e ${box.root}/go && echo whole >$@\n` });
    await refusal(box, 'create 1.0 --no-test');
    box.write(`${box.root}/go`, '');
    await release(box, 'resume');
    expect(box.read('../releases/foo/1.0/built')).toBe('whole\n');
  });
});

test('a second release of the package is refused while one runs', async () => {
  const box = project();
  commit(box, { Makefile: `release:\n\ttouch ${box.root}/started; cat ${box.root}/gate\n` });
  box.sh(`mkfifo ${box.root}/gate`);
  const first = box.start('gbp', ['release', 'create', '--no-test', '1.0']);
  await expect.poll(() => box.exists(`${box.root}/started`), { timeout: 30_000 }).toBe(true);
  const second = await box.run('gbp', ['release', 'create', '2.0']);
  box.write(`${box.root}/gate`, '');
  expect(second.stderr).toContain('[locked]');
  expect((await first.outcome).exitCode).toBe(0);
  expect(box.git('tag')).toBe('v1.0');
});

test("a team's plugin adds steps and a version-control system", async () => {
  const box = project();
  box.write(
    `${box.home}/team.mjs`,
    `import { cpSync, writeFileSync } from 'node:fs';
    const notes = { name: 'notes', after: 'bundle', describe: () => 'write notes', run(release) {
      const path = release.staging + '/notes';
      writeFileSync(path, release.artifacts.map(({ name }) => name).join());
      release.add({ kind: 'other', name: 'notes-' + release.version + '.txt', path });
    } };
    const gate = { name: 'gate', before: 'tag', describe: () => 'ask the gate', run() {},
      check(release) { if (release.version === '6.6') throw new Error('Not that one'); } };
    const folder = { key: 'folder', open: (context, settings) => ({ location: 'a folder', head: async () => ({ id: '1', ref: '1' }),
      export: async (revision, to) => cpSync(settings.path('folder'), to, { recursive: true }) }) };
    export default { name: 'team', apiVersion: 1,
      contributes: { 'release:steps': () => [notes, gate], 'release:version-control': () => [folder] } };`,
  );
  box.write(`${box.home}/.gbp.conf`, `[DEFAULT]\nplugins = ${box.home}/team.mjs\n`);
  configure(box, '[bar]\nfolder: @/foo');
  expect((await box.run('gbp', ['release', 'create', 'bar', '6.6'])).stderr).toContain('Not that one');
  expect((await release(box, 'create bar 1.0')).stdout).toMatch(/\[gate\][^]*\[bundle\][^]*\[notes\][^]*\[checksum\]/);
  expect(box.read('../releases/bar/tar/notes-1.0.txt')).toBe('bar-1.0.tar.gz');
});
