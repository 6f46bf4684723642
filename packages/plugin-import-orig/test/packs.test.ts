import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { packIndex } from '../src/objects/pack-index.ts';
import { withRelease } from './support.ts';

test.each(['sha1', 'sha256'])('a %s pack has the index that git makes for it, and no object twice', async (hash) => {
  const box = sandbox();
  box.env.GIT_DEFAULT_HASH = hash;
  const sizes = [0, 1, 15, 16, 2047, 2048, 32767, 32768, 262144, 4194304, 4194305];
  const files = sizes.map((size) => `head -c ${size} ../numbers >size-${size}`);
  const { tarball } = withRelease(
    `seq 900000 >../numbers; ${files.join('; ')}; xz -0 <../numbers >dense; cp size-4194305 zz; cp size-16 twin`,
    box,
  );
  await box.gbp('import-orig', tarball);
  box.sh('git index-pack --strict -o ../made.idx .git/objects/pack/*.pack; cmp ../made.idx .git/objects/pack/*.idx');
  expect(box.sh('git show-index <../made.idx | cut -d" " -f2 | uniq -d; git fsck --strict 2>&1')).toBe('');
  expect(box.sh('diff -r -x .git -x debian . ../../downloads/foo-1.1')).toBe('');
});

test('what the previous release has is not written again', async () => {
  const { box, tarball } = withRelease('seq 900000 >large');
  await box.gbp('import-orig', tarball);
  const packed = () => Number(box.sh('git count-objects -v | sed -n "s/^in-pack: //p"'));
  const before = packed();
  box.sh('echo new >../../downloads/foo-1.1/new');
  await box.gbp('import-orig', '-u1.2', '../../downloads/foo-1.1');
  const newFileAndTopTree = 2;
  expect(packed()).toBe(before + newFileAndTopTree);
  expect(box.sh('git fsck --strict 2>&1; git diff --name-only upstream/1.1 upstream/1.2')).toBe('new');
});

test("a shared repository's group can read the pack, whatever the umask", () => {
  const { box, tarball } = withRelease();
  box.sh(`umask 077; git init -q --bare --shared=group ../group.git; git push -q --mirror ../group.git
    cd ../group.git; gbp import-orig ${tarball}`);
  const modes = box.sh('stat -c %a ../group.git/objects/pack/*');
  expect(modes).toBe('440\n440');
});

test('git reads the offsets of an index past 2 and 4 GiB', () => {
  const box = sandbox();
  const objects = [2 ** 33, 12, 2 ** 31, 2 ** 31 - 1].map((offset, index) => ({
    id: 'f0a5'[index].repeat(40),
    offset,
    crc: index,
  }));
  box.write('large.idx', packIndex(objects, Buffer.alloc(20), 'sha1'));
  const expected = objects.map(({ id, offset, crc }) => `${offset} ${id} (0000000${crc})`);
  expect(box.sh('git init -q; git show-index <large.idx').split('\n').sort()).toEqual(expected.sort());
});
