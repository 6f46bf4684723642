import { expect, onTestFinished, test } from 'vitest';
import { area, build, buildFails, commitChange, packageBox, untaggedBox, writePackaging } from './support.ts';
import type { Sandbox } from './support.ts';

const tagged = (box: Sandbox, tag = 'debian/1.0-1') => box.git('rev-parse', `${tag}^{}`);

test('the name and the message follow their formats', async () => {
  const box = packageBox({ version: '1:1.0~rc1-1' });
  await box.gbp('tag', '--debian-tag=acme/%(hversion)s', '--debian-tag-msg=Ship %(pkg)s %(version)s');
  expect(box.git('tag', '-n', '-l', 'acme/*')).toMatch(/^acme\/1%1-0_rc1-1 +Ship foo 1:1.0~rc1-1$/);
  expect((await box.gbpFails('tag', '--debian-tag=a b')).stderr).toContain('bad-ref-name');
  expect((await box.gbpFails('tag', '--debian-tag-msg=%(nope)s')).stderr).toContain('bad-format');
});

test('a tag is replaced only with --retag, and only after a good build', async () => {
  const box = packageBox();
  commitChange(box, 'Mend');
  const before = box.snapshot();
  expect((await box.gbpFails('tag')).stderr).toContain('--retag');
  await buildFails(box, '--git-tag', '--git-retag', '--git-builder=false');
  expect((await box.gbp('tag', '--retag', '--dry-run')).stdout).toContain('Would tag');
  expect(box.snapshot()).toBe(before);
  await build(box, '--git-tag-only', '--git-retag', '--git-builder=false');
  expect(tagged(box)).toBe(box.git('rev-parse', 'HEAD'));
});

test('gbp tag checks the branch and the tree, and runs its hook at the root', async () => {
  const box = untaggedBox();
  box.sh('git checkout -q --detach; touch new');
  expect((await box.gbpFails('tag')).stderr).toMatch(/--ignore-branch[^]*--ignore-new/);
  const [root, head] = [box.cwd, box.git('rev-parse', 'HEAD')];
  box.cd('src');
  const { stdout } = await box.gbp('tag', '--ignore-new', '--posttag=echo $PWD $GBP_TAG $GBP_BRANCH $GBP_SHA1');
  expect(stdout).toContain(`${root} debian/1.0-1 (no branch) ${head}`);
});

test('the tag goes on the commit that was built', async () => {
  const box = untaggedBox();
  const built = box.git('rev-parse', 'HEAD');
  await build(box, '--git-tag', '--git-builder=git commit -q --allow-empty -m Meanwhile');
  expect(tagged(box)).toBe(built);
  await build(box, '--git-tag', '--git-retag', area, '--git-export=HEAD~');
  expect(tagged(box)).toBe(built);
  const bare = await buildFails(box, '--git-tag', '--git-retag', area, '--git-export=HEAD^{tree}');
  expect(bare.stderr).toContain('nothing-to-tag');
});

test('on a patch queue, the commit under the patches is tagged', async () => {
  const box = untaggedBox();
  box.sh('git checkout -qb patch-queue/master; echo fix >>foo; git commit -qam Fix');
  await box.gbp('tag', '--ignore-branch');
  expect(tagged(box)).toBe(box.git('rev-parse', 'master'));
});

test('an uncommitted version is never tagged; other uncommitted changes warn', async () => {
  const box = untaggedBox();
  writePackaging(box, { version: '1.0-2' });
  const before = box.snapshot();
  for (const options of [[], [area], [area, '--git-export=WC'], ['--git-tag-only']]) {
    const { stderr } = await buildFails(box, '--git-tag', '--git-ignore-new', ...options);
    expect(stderr).toContain('changelog-uncommitted');
  }
  expect(box.snapshot()).toBe(before);
  box.sh('git commit -qam Next; echo edit >>foo; sed -i s/Initial/First/ debian/changelog');
  expect((await build(box, '--git-tag', '--git-ignore-new')).stderr).toContain('which the tag will not');
});

test('tags are signed with the default key, a named one, or an SSH key', async () => {
  const box = untaggedBox();
  onTestFinished(() => void box.sh('gpgconf --kill gpg-agent'));
  expect((await box.gbpFails('tag', '--sign-tags')).stderr).toContain("no secret key 'Test Maintainer <");
  for (const user of ['Test Maintainer <maintainer@example.org>', 'release@example.org']) {
    box.sh(`gpg --batch --passphrase '' --quick-generate-key '${user}' ed25519 sign never`);
  }
  await box.gbp('tag', '--sign-tags');
  expect(box.sh('git verify-tag debian/1.0-1 2>&1')).toContain('maintainer@example.org');
  await build(box, '--git-tag', '--git-retag', '--git-sign', '--git-keyid=release@example.org');
  expect(box.sh('git verify-tag debian/1.0-1 2>&1')).toContain('release@example.org');

  box.sh(`git config gpg.format ssh; git config user.signingKey '~/key'`);
  expect((await box.gbpFails('tag', '--retag', '--sign-tags')).stderr).toContain('signing-key-missing');
  box.sh(`ssh-keygen -q -t ed25519 -N '' -f ~/key`);
  await box.gbp('tag', '--retag', '--sign-tags');
  expect(box.git('cat-file', 'tag', 'debian/1.0-1')).toContain('BEGIN SSH SIGNATURE');
});
