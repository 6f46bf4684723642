import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { refusal, withRelease } from './support.ts';

const countObjects = (box) => Number(box.sh('git count-objects -v | sed -n "s/^count: //p"'));

test.each(['sha1', 'sha256'])('files of every size reach a %s repository whole', async (hash) => {
  const box = sandbox();
  box.env.GIT_DEFAULT_HASH = hash;
  const sizes = [0, 1, 15, 16, 2047, 2048, 32767, 32768, 262144, 4194304, 4194305];
  const files = sizes.map((size) => `head -c ${size} ../numbers >size-${size}`);
  const shrinking = 'for n in $(seq 400 -1 1); do printf "%${n}s" >many-$((1000 - n)); done';
  const { tarball } = withRelease(
    `seq 900000 >../numbers; ${files.join('; ')}; ${shrinking}; cp size-4194305 zz; cp size-16 zzz; echo end >zzzz`,
    box,
  );
  await box.gbp('import-orig', tarball);
  expect(box.sh('git fsck --strict 2>&1; diff -r -x .git -x debian . ../../downloads/foo-1.1')).toBe('');
});

test('a release adds only the objects that are new', async () => {
  const { box, tarball } = withRelease('seq 900000 >large');
  await box.gbp('import-orig', tarball);
  const before = countObjects(box);
  box.sh('echo new >../../downloads/foo-1.1/new');
  await box.gbp('import-orig', '--no-merge', '-u1.2', '../../downloads/foo-1.1');
  const fileTreeCommitAndTag = 4;
  expect(countObjects(box)).toBe(before + fileTreeCommitAndTag);
  expect(box.sh('git fsck --strict 2>&1; git diff --name-only upstream/1.1 upstream/1.2')).toBe('new');
});

test("after a plain gc, the repository is as small as one that 'git add' filled", async () => {
  const { box, tarball } = withRelease('for n in $(seq 30); do { seq 20000; echo $n; } >doc/$n.po; done');
  box.sh(
    'git init -q ../ours; cp -a ../../downloads/foo-1.1 ../gits; cd ../gits; git init -q; git add .; git commit -qm A',
  );
  await box.run('gbp', ['import-orig', tarball], { cwd: '../ours' });
  const [ours, gits] = ['ours', 'gits'].map((name) =>
    box.sh(`cd ../${name}; git gc -q; cat .git/objects/pack/*.pack | wc -c`),
  );
  expect(ours / gits).toBeCloseTo(1, 1);
});

test("a shared repository's group can read the objects, whatever the umask", () => {
  const { box, tarball } = withRelease();
  box.sh(`umask 077; git init -q --bare --shared=group ../group.git; git push -q --mirror ../group.git
    cd ../group.git; gbp import-orig ${tarball}`);
  expect(box.sh('find ../group.git/objects -type f -printf "%m\\n" | sort -u')).toBe('440');
});

test.each([
  ['a link under the short name of .gitmodules', "ln -s foo 'gitmod~1'", 'gitmodulesSymlink'],
  ['a directory named .gitmodules', 'mkdir doc/.gitmodules; touch doc/.gitmodules/a', 'gitmodulesBlob'],
  ['an option as the address of a submodule', `printf '[submodule "a"]\\nurl = -x\\n' >.gitmodules`, 'gitmodulesUrl'],
  ['.git with a character that HFS+ skips', "touch '.g\u200cit'", 'hasDotgit'],
])("%s is refused, and leaves nothing that 'git fsck' rejects", async (_kind, change, reason) => {
  const { box, tarball } = withRelease(change);
  expect(await refusal(box, 'import-orig', '--no-merge', tarball)).toContain(reason);
  expect(box.sh('git fsck --no-dangling 2>&1')).toBe('');
});

test('a sound .gitmodules is imported, in a dry run too', async () => {
  const { box, tarball } = withRelease(`printf '[submodule "a"]\\npath = a\\nurl = ../a\\n' >.gitmodules; touch 'a~1'`);
  await box.gbp('import-orig', '--dry-run', tarball);
  await box.gbp('import-orig', tarball);
  expect(box.read('.gitmodules')).toContain('../a');
});
