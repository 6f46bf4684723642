import { expect, test } from 'vitest';
import { commitChange, createPackage, createTarball, sandbox } from './support/sandbox.ts';

const build = 'gbp buildpackage --git-builder=true';
const importNext = 'gbp import-orig --no-interactive ../../downloads/foo-1.1.tar.gz';
const conflict = `git checkout -qb side; echo ours >foo; git commit -qam Ours
  git checkout -q master; echo theirs >foo; git commit -qam Theirs`;
const patch = `mkdir debian/patches; echo patched >>foo; git diff foo >debian/patches/fix.patch; git checkout -q foo
  echo fix.patch >debian/patches/series; git add -A; git commit -qm Patch`;
const onlyRemote = (branch: string) =>
  `git remote add origin ../nowhere; git update-ref refs/remotes/origin/${branch} ${branch}; git branch -qD ${branch}`;

/** The commands and flags in a remedy, as a reader would copy them. */
function offersIn(output: string): string[] {
  const remedies = output.split('\n').filter((line) => line.startsWith('  '));
  const offers = remedies.flatMap((line) => [
    ...line
      .replace(/ \[[a-z-]+\]$/, '')
      .matchAll(/'((?:git|gbp)\b[^']+)'|: ((?:git|gbp|dpkg-source)\b.+)|pass (--\S+?)[,.]?(?= |$)/gi),
  ]);
  return offers.map(([, quoted, bare, flag]) => quoted ?? bare ?? flag);
}

// The last column picks among several offers.
test.each([
  ['another branch', 'git checkout -qb topic', 'gbp dch', /switch/],
  ['a detached HEAD', 'git checkout -q --detach', build, /switch/],
  ['a Debian branch of another name', 'git branch -m packaging', build, /debian-branch/],
  ['a Debian branch that only the remote has', `git checkout -q --detach; ${onlyRemote('master')}`, 'gbp dch', /track/],
  ['the patch queue', `${patch}; gbp pq import; echo more >>foo; git commit -qam More`, build, /export/],
  ['a stopped rebase', `${conflict}; git rebase side || true`, 'gbp dch', /--abort/],
  ['a stopped rebase', `${conflict}; git rebase side || true`, 'gbp tag --retag', /--abort/],
  ['a stopped rebase', `git remote add origin .; ${conflict}; git rebase side || true`, 'gbp pull origin', /--abort/],
  ['a stopped merge', `${conflict}; git merge side || true`, build, /--abort/],
  ['a stopped merge', `${conflict}; git merge side || true`, importNext, /--abort/],
  ['a bisection', 'git commit -q --allow-empty -m Last; git bisect start HEAD HEAD~3', build, /bisect/],
  ["a build's leftovers", 'dpkg-buildpackage -us -uc -b', build, /clean/],
  ["a build's leftovers", 'dpkg-buildpackage -us -uc -b', importNext, /clean/],
  ['applied patches', `${patch}; QUILT_PATCHES=debian/patches quilt push -a`, 'gbp pq import', /dpkg-source/],
  ["quilt's directory", `${patch}; export QUILT_PATCHES=debian/patches; quilt push -a; quilt pop -a`, build, /clean/],
  ['upstream/latest', 'git branch -m upstream upstream/latest', importNext, /upstream-branch/],
  ['no upstream branch', 'git branch -qD upstream', importNext, /git branch/],
  ['another tag format', 'git tag v1.0 upstream; git tag -d upstream/1.0', build, /upstream-tag/],
  ['no pristine-tar branch', `printf '[DEFAULT]\\npristine-tar = True\\n' >.git/gbp.conf`, build, /no-pristine-tar/],
  [
    'an untrusted plugin',
    `echo "export default { name: 'team', apiVersion: 1 };" >debian/team.mjs
    printf '[DEFAULT]\\nplugins = ./debian/team.mjs\\n' >debian/gbp.conf; git add -A; git commit -qm Configure`,
    'gbp dch',
    /trust/,
  ],
])('the remedy for %s works when pasted (%#)', async (_name, provoke, command, choice) => {
  const box = sandbox();
  createPackage(box);
  createTarball(box, '1.1');
  commitChange(box, 'Mend it');
  box.sh(`{ ${provoke}; } >&2`);
  const refused = await box.run('sh', ['-c', command]);
  expect(refused.exitCode, refused.output).not.toBe(0);
  const errors = refused.stderr.match(/^gbp:error: .*/gm);
  expect(errors).toEqual([...new Set(errors)]);
  const offer = offersIn(refused.stderr).find((text) => choice.test(text));
  expect(offer, refused.stderr).toBeDefined();
  const again = await box.run('sh', ['-ec', offer?.startsWith('--') ? `${command} ${offer}` : `${offer}; ${command}`]);
  expect(again.exitCode, refused.output + again.output).toBe(0);
});

test.each(['dch --since=v9', 'pq import --pq-from=TAG', 'export-orig'])(
  '%s advises a fetch only where there is a remote',
  async (command) => {
    const box = sandbox();
    createPackage(box);
    box.sh('git tag -d upstream/1.0; rm -f ../*.orig.*');
    expect((await box.gbpFails(...command.split(' '))).stderr).not.toContain('git fetch');
    box.git('remote', 'add', 'elsewhere', '../nowhere');
    expect((await box.gbpFails(...command.split(' '))).stderr).toContain('git fetch --tags');
  },
);

test('advice names the program as it was called', async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`${patch}; gbp pq import >&2; ln -s "$(command -v gbp)" ${box.bin}/gbp-ts`);
  for (const command of ['dch', 'doctor']) {
    const { output } = await box.run('gbp-ts', [command]);
    expect(output).toContain("'gbp-ts pq export");
    expect(output).not.toContain("'gbp ");
  }
});
