import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import * as pristine from '@gbp-ts/core/pristine-tar';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contextIn, sandbox } from '../../../test/support/sandbox.ts';
import { readWindows } from '../src/pristine-tar/vcdiff.ts';

const deep = `${'d'.repeat(60)}/${'e'.repeat(60)}`;

/** A repository whose HEAD holds the sources in `../foo-1.0`, of which `../plain.tar` is an archive. */
async function open(moreSources = '', init = '') {
  const box = sandbox();
  box.sh(`mkdir foo-1.0 out; cd foo-1.0; mkdir -p src empty ${deep}; seq 30000 >src/numbers; echo hi >${deep}/file
    for n in $(seq 900); do echo "line $((n * n % 977)) of some text"; done >README; ln -s README link; ${moreSources}
    cd ..; tar --sort=name -cf plain.tar foo-1.0
    git init -q ${init} repo; cd repo; mkdir -p .git/info
    echo '* -text -eol -ident -export-ignore' >.git/info/attributes
    git --work-tree=../foo-1.0 add -Af; git commit -qm Sources`);
  box.cd('repo');
  const { context, messages } = await contextIn(box);
  const find = async (name: string) =>
    (await pristine.listStoredTarballs(context.repository)).find((stored) => stored.name === name)!;

  async function store(...tarballs: (Partial<pristine.TarballToStore> & { name: string })[]) {
    const pending = tarballs.map((each) => pristine.startDelta(context, { path: box.path('..', each.name), ...each }));
    try {
      const update = await pristine.preparePristineCommit(context, 'HEAD', pending);
      if (update) await context.effects.updateRefs([update], 'test');
      return update;
    } finally {
      for (const delta of pending) delta.cancel();
    }
  }
  async function expectOursRestores(name: string) {
    await pristine.restoreTarball(context, await find(name), box.path('../out/ours'));
    box.sh(`cmp ../out/ours ../${name}`);
  }
  /** Ours must manage without Debian's program, which then must agree. */
  async function expectBothRestore(name: string) {
    box.write(`${box.bin}/pristine-tar`, '#!/bin/sh\nexit 1\n', 0o755);
    await expectOursRestores(name);
    box.sh(`rm ${box.bin}/pristine-tar; pristine-tar checkout ../out/${name}; cmp ../out/${name} ../${name}`);
    box.sh(`rm ../out/${name}`);
  }
  const deltaSize = (name: string) => Number(box.git('cat-file', '-s', `pristine-tar:${name}.delta`));
  return { box, context, messages, find, store, expectOursRestores, expectBothRestore, deltaSize };
}

describe('what we store', () => {
  test.each([
    ['tar', 'cat'],
    ['tar.gz', 'gzip -n'],
    ['tar.gz', 'gzip -9c ../plain.tar'],
    ['tar.gz', 'gzip -3'],
    ['tar.gz', 'gzip --rsyncable'],
    ['tar.gz', 'zgz --osflag 255 -T 1700000000 -n -M -c'],
    ['tar.gz', 'zgz --quirk perl -n -9 -c'],
    ['tar.gz', '(gzip; head -c 3000 /dev/zero)'],
    ['tar.gz', `cp ../plain.tar ../$'caf\\xe9'; gzip -c ../caf*`],
    ['tar.bz2', 'bzip2 -4'],
    ['tar.bz2', 'pbzip2 -1 -c'],
    ['tar.xz', 'xz'],
    ['tar.xz', 'xz -3e --check=sha256'],
    ['tar.xz', 'xz -1 -T2 --block-list=64k'],
    ['tar.xz', 'pixz -t -1'],
    ['tar.xz', 'pixz -1'],
  ])('is small, and both programs restore it: .%s from %s', async (extension, compressor) => {
    const { box, store, expectBothRestore, deltaSize } = await open();
    const name = `foo_1.0.orig.${extension}`;
    box.sh(`${compressor} <../plain.tar >../${name}`);
    await store({ name });
    await expectBothRestore(name);
    expect(deltaSize(name)).toBeLessThan(2000);
  });

  test.each([
    ['odd names', '-C .. foo-1.0'],
    ['pax headers', '-H posix -C .. foo-1.0'],
    ['no top directory', '-C ../foo-1.0 .'],
    ['only one directory of the tree', '-C ../foo-1.0 src'],
    ['repeated entries and one that the tree lacks', '-C .. ./foo-1.0 foo-1.0/README -C /etc passwd'],
  ])('copes with %s', async (_, members) => {
    const odd = `touch $'caf\\xe9' 'back\\101slash' $'new\\nline' ./-dash é $'\\v' ${'h'.repeat(92)}; ln README hard`;
    const { box, store, expectBothRestore, deltaSize } = await open(odd);
    box.sh(`tar -czf ../odd.tar.gz ${members}`);
    await store({ name: 'odd.tar.gz' });
    await expectBothRestore('odd.tar.gz');
    expect(deltaSize('odd.tar.gz')).toBeLessThan(5000);
  });

  test("restores whether or not a clone has defused upstream's attributes", async () => {
    const attributes = `printf 'README eol=crlf\\n${deep} export-ignore\\n' >.gitattributes`;
    const { box, store, expectBothRestore } = await open(attributes);
    await store({ name: 'plain.tar' });
    await expectBothRestore('plain.tar');
    box.sh('rm .git/info/attributes');
    await expectBothRestore('plain.tar');
  });

  test('works in a SHA-256 repository', async () => {
    const { store, expectBothRestore } = await open('', '--object-format=sha256');
    await store({ name: 'plain.tar' });
    await expectBothRestore('plain.tar');
  });

  test('keeps a gzip file that nothing reproduces whole, and warns', async () => {
    const { box, store, expectBothRestore, messages } = await open(
      `awk 'BEGIN { srand(1); for (n = 0; n < 20000; n++) print rand() }' >noise`,
    );
    const tar = readFileSync(box.path('../plain.tar'));
    box.write('../odd.tar.gz', gzipSync(tar, { memLevel: 2, windowBits: 10 }));
    await store({ name: 'odd.tar.gz' });
    await expectBothRestore('odd.tar.gz');
    expect(messages.join()).toMatch(/odd.tar.gz takes \d+ kB/);
  });

  test.each(['xz --lzma2=lc=1', 'zstd', '(head -c 9 | bzip2; bzip2)'])(
    'explains that %s is beyond it',
    async (tool) => {
      const { box, store } = await open();
      box.sh(`${tool} <../plain.tar >../odd`);
      const before = box.snapshot();
      await expect(store({ name: 'odd' })).rejects.toMatchObject({ code: 'tarball-not-reproducible' });
      expect(box.snapshot()).toBe(before);
    },
  );

  test('is refused if it does not restore the tarball', async () => {
    const { box, store } = await open();
    box.write(`${box.bin}/xdelta3`, '#!/bin/sh\n/usr/bin/xdelta3 "$@" | tr 7 8\n', 0o755);
    await expect(store({ name: 'plain.tar' })).rejects.toMatchObject({ code: 'pristine-tar-unproven' });
  });
});

describe("what Debian's pristine-tar stored", () => {
  test.each([
    ['xdelta3', 'gzip'],
    ['xdelta', 'gzip'],
    ['xdelta', '(gzip; head -c 100 /dev/zero)'],
    ['xdelta', 'bzip2'],
    ['xdelta3', 'xz -2'],
  ])('comes back: %s and %s', async (tool, compressor) => {
    const { box, expectBothRestore } = await open(`touch é 'a b'`);
    box.sh(`${compressor} <../plain.tar >../theirs; PRISTINE_ALL_XDELTA=${tool} pristine-tar commit ../theirs master`);
    await expectBothRestore('theirs');
  });

  test.each(['TAR_BROKEN_NUMERIC_OWNER', 'TAR_LONGLINK_100'])('comes back from the tar of %s', async (variable) => {
    const { box, expectOursRestores } = await open(`touch ${'h'.repeat(92)}`);
    box.sh(`${variable}=1 PRISTINE_ALL_XDELTA=xdelta pristine-tar commit ../plain.tar master`);
    box.write(`${box.bin}/pristine-tar`, '#!/bin/sh\nexit 1\n', 0o755);
    await expectOursRestores('plain.tar');
  });

  test('comes back from a tree that is too large for xdelta3 to take in at once', async () => {
    const { box, expectBothRestore, store } = await open('seq -f %0200.0f 380000 | split -b 4M - part');
    box.sh('pristine-tar commit ../plain.tar master');
    await expectBothRestore('plain.tar');
    await store({ name: 'plain.tar' });
    await expectBothRestore('plain.tar');
  });

  test('comes back after the attributes that shaped it were defused', async () => {
    const { box, expectOursRestores } = await open(`echo 'README export-ignore' >.gitattributes`);
    box.sh('mv .git/info/attributes ..; pristine-tar commit ../plain.tar master; mv ../attributes .git/info');
    await expectOursRestores('plain.tar');
  });
});

test('the outline of any damaged patch is empty, or covers the patch in order', async () => {
  const { box } = await open();
  box.sh('xdelta3 -e -W 16384 -s ../foo-1.0/src/numbers ../plain.tar ../patch');
  const whole = readFileSync(box.path('../patch'));
  expect(readWindows(box.path('../patch')).length).toBeGreaterThan(5);
  const survives = fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
    box.write('../bad', Buffer.from(whole).fill(byte, at, at + 1));
    const ends = readWindows(box.path('../bad')).map(({ end }) => end);
    expect([ends, ends.at(-1) ?? whole.length]).toEqual([ends.toSorted((a, b) => a - b), whole.length]);
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
});

describe('the branch', () => {
  test('gets no second commit for the same tarball, and loses the signature of a replaced one', async () => {
    const { box, context, store, find } = await open();
    await store({ name: 'plain.tar', signature: Buffer.from('signed') });
    expect(await store({ name: 'plain.tar' })).toBeUndefined();
    expect(String(await pristine.readStoredSignature(context.repository, await find('plain.tar')))).toBe('signed');
    box.sh('tar -H posix -cf ../plain.tar -C .. foo-1.0');
    expect(await pristine.matchesStoredTarball(context, await find('plain.tar'), box.path('../plain.tar'))).toBe(false);
    await store({ name: 'plain.tar' });
    expect(await find('plain.tar')).toMatchObject({ hasSignature: false });
  });

  test("continues a remote's, and remakes the main tree of a package with components", async () => {
    const { box, store, expectBothRestore } = await open();
    const [main, component] = ['foo_1.0.orig.tar.gz', 'foo_1.0.orig-src.tar.gz'];
    box.sh(`cd ..; tar -czf ${main} --exclude=src foo-1.0; tar -czf ${component} -C foo-1.0 src`);
    await store({ name: main }, { name: component, component: 'src' });
    const tip = box.git('rev-parse', 'pristine-tar');
    box.sh(`git update-ref refs/remotes/origin/pristine-tar ${tip}; git branch -D pristine-tar; git prune`);
    await expectBothRestore(main);
    await expectBothRestore(component);
    await store({ name: 'plain.tar' });
    expect(box.git('rev-parse', 'pristine-tar^')).toBe(tip);
  });

  test('that is damaged or asks for another program gets an explanation', async () => {
    const { box, context, store } = await open();
    box.sh('gzip <../plain.tar >../a');
    await store({ name: 'a' });
    box.sh('mkdir ../parts; git cat-file blob pristine-tar:a.delta | tar -xz -C ../parts');
    const restoreEdited = async (edit: string) => {
      const id = box.sh(
        `rm -rf ../edit; cp -a ../parts ../edit; (cd ../edit; ${edit}; tar -cz *) | git hash-object -w --stdin`,
      );
      const commit = await context.repository.writeTree('pristine-tar', [
        { mode: '100644', id, path: Buffer.from('a.delta') },
      ]);
      const tip = await context.repository.writeCommit({ tree: commit, parents: [], message: 'Edit' });
      await pristine.restoreTarball(context, { name: 'a', commit: tip, hasSignature: false }, box.path('../out/a'));
    };
    const wrapper = 'mkdir w; cd w; echo xz >type; echo touch >program; tar -czf ../wrapper *; cd ..';
    await expect(restoreEdited(wrapper)).rejects.toThrow(/unknown compressor/);
    await expect(restoreEdited('echo 9 >version')).rejects.toThrow(/format version '9'/);
    await expect(restoreEdited('echo ../up >>manifest')).rejects.toThrow(/outside the tree/);
    await expect(restoreEdited('echo 00 >sha256sum')).rejects.toThrow(/other bytes/);

    box.write(`${box.bin}/pristine-tar`, '#!/bin/sh\nexit 1\n', 0o755);
    const parts = fc.constantFrom('manifest', 'delta', 'wrapper', 'version');
    const survives = fc.asyncProperty(parts, fc.nat(), fc.nat(255), async (part, at, byte) => {
      const bytes = readFileSync(box.path('../parts', part));
      writeFileSync(box.path('../changed'), bytes.fill(byte, at % bytes.length, (at % bytes.length) + 1));
      await restoreEdited(`cp ../changed ${part}`).then(
        () => expect(statSync(box.path('../out/a')).size).toBe(statSync(box.path('../a')).size),
        (error) => expect(error.remedy).toBeTruthy(),
      );
    });
    await fc.assert(survives, { seed: 1, numRuns: 25 });
  });
});
