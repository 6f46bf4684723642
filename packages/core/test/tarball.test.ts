import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as tarball from '@gbp-ts/core/tarball';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contextIn, createTarball, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

const sum = (bytes: Buffer) => createHash('sha1').update(bytes).digest('hex');

async function open(env: Record<string, string> = {}) {
  const box = sandbox();
  Object.assign(box.env, env);
  const { context } = await contextIn(box);
  /** Each entry's name, with a character for each byte, and its target or the checksum of its content. */
  async function read(path: string) {
    const found: Record<string, string> = {};
    for await (const entry of tarball.readTarball(context, box.path(path))) {
      const pieces = [];
      for await (const piece of entry.content) pieces.push(piece);
      expect(Buffer.concat(pieces).length).toBe(entry.size);
      const link = `${entry.type} ${entry.target.toString('latin1')}`.trim();
      found[entry.path.toString('latin1')] = entry.type === 'file' ? sum(Buffer.concat(pieces)) : link;
    }
    return found;
  }
  return { box, context, read };
}

const long = `top/${'d'.repeat(120)}/${'f'.repeat(150)}`;

function writeOddTree(box: Sandbox) {
  box.write(long, 'long');
  box.sh(`cd top; printf x >$'caf\\xe9'; printf y >é; ln é hard; ln -s $'\\xff'${long} link; : >empty; mkfifo pipe`);
  return {
    'top/': 'directory',
    'top/caf\xe9': sum(Buffer.from('x')),
    [`top/${'d'.repeat(120)}/`]: 'directory',
    [long]: sum(Buffer.from('long')),
    'top/empty': sum(Buffer.alloc(0)),
    'top/hard': sum(Buffer.from('y')),
    'top/link': `symlink \xff${long}`,
    'top/pipe': 'other',
    'top/\xc3\xa9': 'hardlink top/hard',
  };
}

describe('reading', () => {
  test.each(['gzip', 'bzip2', 'xz', 'lzma', 'lzip', 'zstd'])('finds %s by content and notices a cut', async (kind) => {
    const { box, read } = await open();
    const plain = createTarball(box, '1.0', 'tar');
    box.sh(`${kind} -c <${plain} >misnamed.tar; head -c -3 misnamed.tar >cut.tar`);
    expect(tarball.detectCompression(box.path('misnamed.tar'))).toBe(kind);
    expect(await read('misnamed.tar')).toEqual(await read(plain));
    await expect(read('cut.tar')).rejects.toMatchObject({ code: 'tarball-truncated' });
  });

  test.each(['gnu', 'oldgnu', 'posix'])('keeps long names, odd bytes and links in the %s format', async (format) => {
    const { box, read } = await open();
    const expected = writeOddTree(box);
    box.sh(`tar --sort=name -H ${format} -cf odd.tar top`);
    expect(await read('odd.tar')).toEqual(expected);
  });

  test.each(['-H gnu', ...['0.0', '0.1', '1.0'].map((version) => `-H posix --sparse-version=${version}`)])(
    'fills the holes of a sparse file written with %s',
    async (format) => {
      const { box, read } = await open();
      box.sh(`for n in $(seq 60); do echo $n | dd of=holes bs=16k seek=$n status=none; done; truncate -s 2M holes
        echo after >next; tar -S --hole-detection=raw ${format} -cf sparse.tar holes next`);
      const [holes, next] = ['holes', 'next'].map((name) => sum(readFileSync(box.path(name))));
      expect(await read('sparse.tar')).toEqual({ holes, next });
    },
  );

  test('joins the prefix of a POSIX header to its name, and reads a time before 1970', async () => {
    const { box, context } = await open();
    const path = `${'d'.repeat(90)}/${'f'.repeat(90)}`;
    box.write(path, '', 0o750);
    box.sh(
      `tar -H ustar --mtime=@5 -cf both.tar ${path}; tar -H gnu --mtime=@-5 -cf old.tar ${path}; tar -Af both.tar old.tar`,
    );
    const found = [];
    for await (const entry of tarball.readTarball(context, box.path('both.tar'))) {
      found.push([String(entry.path), entry.mtime, entry.mode & 0o700]);
    }
    expect(found).toEqual([5, -5].map((time) => [path, time, 0o700]));
  });

  test('stops at the end marker, and reads the oldest format', async () => {
    const { box, read } = await open();
    box.sh('echo a >a; tar -H v7 -cf old.tar a; echo junk >>old.tar');
    expect(Object.keys(await read('old.tar'))).toEqual(['a']);
  });

  test('lets a reader skip content and leave early', async () => {
    const { box, context } = await open();
    box.sh('seq 400000 >a; cp a b; cp a c; tar -cf big.tar a b c; xz -0 big.tar');
    const names = [];
    for await (const entry of tarball.readTarball(context, box.path('big.tar.xz'))) {
      for await (const piece of entry.content) if (piece.length > 0) break;
      if (names.push(String(entry.path)) === 2) break;
    }
    expect(names).toEqual(['a', 'b']);
  });

  test.each([
    [': >x', /is empty/],
    ["echo '<!DOCTYPE html><p>404' >x", /HTML/],
    ["echo '<html>' | gzip >x", /HTML/],
    ['seq 1000 | xz >x', /no known format/],
    ['seq 9000 >a; tar -cf t a; head -c 5000 t >x', /truncated/],
    ['true', /no such file/],
  ])('explains the file made by: %s', async (script, message) => {
    const { box, read } = await open();
    box.sh(script);
    await expect(read('x')).rejects.toThrow(message);
  });

  test.each(['BYTES=1K', 'ENTRIES=3', 'DEPTH=1'])('refuses an archive past GBPTS_MAX_%s', async (setting) => {
    const [name, value] = `GBPTS_MAX_${setting}`.split('=');
    const { box, read } = await open({ [name]: value });
    await expect(read(createTarball(box, '1.0'))).rejects.toMatchObject({ remedy: expect.stringContaining(name) });
  });

  test('refuses a small archive that declares gigabytes, before reading them', async () => {
    const { box, read } = await open();
    box.sh('truncate -s 3G holes; tar -Sczf bomb.tar.gz holes');
    await expect(read('bomb.tar.gz')).rejects.toThrow(/200 times its size/);
  });

  test('reads or explains any damaged archive', async () => {
    const { box, context } = await open();
    writeOddTree(box);
    box.sh('truncate -s 100k top/holes; tar --sort=name -S -b1 -H posix -cf odd.tar top');
    const whole = readFileSync(box.path('odd.tar'));
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 6 });
    const survives = fc.asyncProperty(edits, fc.nat(whole.length * 4), async (changes, length) => {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      box.write('bad.tar', bytes.subarray(0, length));
      await tarball.checkTarball(context, box.path('bad.tar')).catch((error) => expect(error.remedy).toBeTruthy());
    });
    await fc.assert(survives, { seed: 1, numRuns: 300 });
  });
});

describe('writing', () => {
  test.each(['gzip', 'bzip2', 'xz', 'lzma', 'lzip', 'zstd', 'none'] as const)(
    'repacks with %s to the same bytes each time, which GNU tar reads',
    async (compression) => {
      const { box, context, read } = await open({ XZ_OPT: '-1', GZIP: '-1' });
      const expected: Record<string, string> = writeOddTree(box);
      delete expected['top/pipe'];
      for (const name of ['one', 'two']) {
        box.sh(`touch -d @$RANDOM top/empty; tar --sort=name --owner=$RANDOM -cf odd.tar top`);
        const entries = tarball.readTarball(context, box.path('odd.tar'));
        await tarball.writeTarball(context, box.path(name), entries, { compression, mtime: 1 });
      }
      box.sh(
        `cmp one two; mkdir out; tar -C out ${compression === 'lzma' ? '--lzma' : ''} -xf one; rm top/pipe; diff -r --no-dereference top out/top`,
      );
      expect(tarball.detectCompression(box.path('one'))).toBe(compression);
      expect(await read('one')).toEqual(expected);
    },
  );

  test('passes on the failure of its source and of its compressor', async () => {
    const { box, context } = await open();
    box.sh('seq 900000 >a; tar -cf whole a; head -c 5000000 whole >cut');
    const repack = (from: string, level?: number) =>
      tarball.writeTarball(context, box.path('out'), tarball.readTarball(context, box.path(from)), {
        compression: 'gzip',
        level,
      });
    await expect(repack('cut', 1)).rejects.toMatchObject({ code: 'tarball-truncated' });
    await expect(repack('whole', 0)).rejects.toMatchObject({ code: 'program-failed' });
  });
});

test('names and finds orig tarballs', () => {
  const box = sandbox();
  const orig = { source: 'foo', version: '1.0+ds', component: 'doc-en', compression: 'xz' } as const;
  expect(tarball.origName(orig)).toBe('foo_1.0+ds.orig-doc-en.tar.xz');
  box.sh('touch foo_1.0+ds.orig{-doc-en.tar.xz,.tar.gz,.tar.gz.asc} foo_1.0.orig.tar.gz');
  expect(tarball.findOrigs(box.cwd, 'foo', '1.0+ds')).toMatchObject([orig, { compression: 'gzip' }]);
});
