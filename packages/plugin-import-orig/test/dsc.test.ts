import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { serve } from '../../../test/support/http.ts';
import { sandbox, type Sandbox } from '../../../test/support/sandbox.ts';
import { createSourcePackage } from '../../../test/support/source-packages.ts';
import { readSourcePackage } from '../src/dsc/source-package.ts';

/** The repository `foo` with 1.0-1, and the `.dsc` of the next version. */
async function afterFirstImport() {
  const box = sandbox();
  const [first, next] = ['1.0-1', '1.1-1'].map((version) => createSourcePackage(box, version));
  await box.gbp('import-dsc', first);
  box.cd('foo');
  return { box, first, next };
}

async function expectRefusal(box: Sandbox, message: RegExp, ...args: string[]) {
  const before = box.snapshot();
  expect((await box.gbpFails('import-dsc', ...args)).output).toMatch(message);
  expect(box.snapshot()).toBe(before);
}

/** Serves the sandbox's `pool`. */
function servePool(box: Sandbox) {
  return serve((request, response) => {
    const path = `${box.root}/pool${decodeURIComponent(new URL(request.url!, 'http://localhost').pathname)}`;
    const file = path.endsWith('/') ? `${path}index` : path;
    response.writeHead(existsSync(file) ? 200 : 404).end(existsSync(file) ? readFileSync(file) : '');
  });
}

function createKey(box: Sandbox) {
  makeKeys(box, 'signer');
  box.sh('gpg --export >~/keys.gpg');
}

describe('an import is all or nothing', () => {
  test('with a wrong or missing file, unclean work or a missing branch', async () => {
    const { box, next } = await afterFirstImport();
    await expectRefusal(box, /'other' does not exist/, '--upstream-branch=other', next);
    await expectRefusal(box, /no debian\/changelog/, '--filter=changelog', next);
    await expectRefusal(box, /Cannot sign/, '--sign-tags', '--keyid=nobody@example.org', next);
    box.sh('echo mine >>foo');
    await expectRefusal(box, /uncommitted changes.*foo/, next);
    box.sh('git checkout -q .; git worktree add -q ../elsewhere upstream');
    await expectRefusal(box, /checked out in the worktree/, next);
    box.sh(`git worktree remove ../elsewhere; cd ${box.root}/pool; rm foo_1.1-1.debian.*
      printf X | dd of=foo_1.1.orig.tar.gz bs=1 seek=5 conv=notrunc status=none`);
    await expectRefusal(box, /orig.tar.gz.*sha256 checksum differs[^]*debian.tar.gz.*missing/, next);
  });

  test('in a new repository, of which a failure or a dry run leaves nothing', async () => {
    const box = sandbox();
    const dsc = createSourcePackage(box, '1.0-1', { format: '1.0', packaging: 'echo more >>src/numbers.txt' });
    expect((await box.gbpFails('import-dsc', '--filter=src', dsc)).output).toMatch(/does not apply[^]*numbers.txt/);
    expect((await box.gbp('import-dsc', '--dry-run', '--pristine-tar', dsc)).output).toMatch(/Would.*debian\/1.0-1/);
    expect(box.sh('ls -A')).toBe('');
    box.write('foo/mine', 'mine');
    expect((await box.gbpFails('import-dsc', dsc)).output).toMatch(/already exists/);
    box.sh('cd foo; git init -q; mv mine foo');
    box.cd('foo');
    await expectRefusal(box, /foo/, dsc);
    expect(box.read('foo')).toBe('mine');
  });

  test('in a series, which goes on where it stopped', async () => {
    const box = sandbox();
    const files = ['1.0-1', '1.1-1'].map((version) => createSourcePackage(box, version));
    box.sh(`mv ../pool/foo_1.1.orig.tar.gz ..`);
    await box.gbpFails('import-dscs', ...files);
    expect(box.sh('git -C foo tag')).toBe('debian/1.0-1\nupstream/1.0');
    box.sh('mv ../foo_1.1.orig.tar.gz ../pool');
    await box.gbp('import-dscs', ...files);
    expect(box.sh('git -C foo describe')).toBe('debian/1.1-1');
  });
});

test('--allow-same-version keeps the old tag under another name', async () => {
  const { box, first } = await afterFirstImport();
  const old = box.git('rev-parse', 'HEAD');
  await box.gbp('import-dsc', '--allow-same-version', first);
  expect(box.git('rev-parse', 'debian/1.0-1^')).toBe(old);
  expect(box.git('tag', '--points-at', old)).toMatch(/^debian\/1.0-1_\d+$/);
});

test('signs tags, and stores the signatures of all tarballs', async () => {
  const box = sandbox();
  createKey(box);
  const packaging = `mkdir extra; echo x >extra/x; tar -czf ../foo_1.0.orig-extra.tar.gz extra
    for file in ../*.orig*.gz; do gpg -q -ab $file; done`;
  const dsc = createSourcePackage(box, '1.0-1', { packaging });
  await box.gbp('import-dsc', '--pristine-tar', '--sign-tags', '--keyid=signer@example.org', dsc);
  box.sh(`cd foo; git tag -v debian/1.0-1 upstream/1.0; for name in foo_1.0.orig{,-extra}.tar.gz; do
    pristine-tar checkout ../$name -s ../$name.asc; cmp ../$name ../../pool/$name; cmp ../$name.asc ../../pool/$name.asc; done`);
});

test('tags a native package with its whole version', async () => {
  const box = sandbox();
  await box.gbp('import-dsc', '--debian-branch=main', createSourcePackage(box, '1:1.0', { format: '3.0 (native)' }));
  expect(box.sh('cd foo; git tag; git branch')).toBe('debian/1%1.0\n* main');
});

test('keeps exact bytes, and reads an old changelog in Latin-1 with a loose date', async () => {
  const box = sandbox();
  const upstream = `echo '* text=auto' >.gitattributes; printf 'a\\r\\n' >dos`;
  const packaging = `sed -i 's/Earlier/\\xc9arlier/; s/Mon, 01 Jan 2024 00:00:00/Mo, 1 January 1998 10:00/' debian/changelog`;
  await box.gbp('import-dsc', createSourcePackage(box, '1.0-1', { upstream, packaging }));
  box.cd('foo');
  expect(box.git('log', '-1', '--format=%an %ai')).toBe('Éarlier Maintainer 1998-01-01 10:00:00 -0300');
  expect([box.read('dos'), box.git('status', '--porcelain')]).toEqual(['a\r\n', '']);
});

test('imports into a bare SHA-256 repository', async () => {
  const box = sandbox();
  const dsc = createSourcePackage(box, '1.0-1', { format: '1.0' });
  box.sh('git init -q --bare --object-format=sha256');
  await box.gbp('import-dsc', '--debian-branch=sid', '--pristine-tar', dsc);
  expect(box.git('branch')).toBe('* sid\n  upstream');
});

test("import-dscs follows the package's gbp.conf, unless told to ignore it", async () => {
  const box = sandbox();
  const packaging = `printf '[DEFAULT]\\ndebian-tag = own/%%(version)s\\n' >debian/gbp.conf`;
  const files = ['1.0-1', '1.0-2'].map((version) => createSourcePackage(box, version, { packaging }));
  await box.gbp('import-dscs', ...files);
  expect(box.sh('git -C foo describe; rm -rf foo')).toBe('own/1.0-2');
  await box.gbp('import-dscs', '--ignore-repo-config', ...files);
  expect(box.sh('git -C foo describe')).toBe('debian/1.0-2');
});

describe('downloads', () => {
  test('from a URL need a trusted signature or --allow-unauthenticated', async () => {
    const box = sandbox();
    createKey(box);
    const dsc = createSourcePackage(box, '1.0+ds~1-1');
    const url = `${await servePool(box)}/${encodeURIComponent(basename(dsc))}`;
    box.write(`${box.home}/.devscripts`, `DSCVERIFY_KEYRINGS=${box.home}/keys.gpg\n`);
    expect((await box.gbpFails('import-dsc', url)).output).toMatch(/--allow-unauthenticated/);
    await box.gbp('import-dsc', '--allow-unauthenticated', url, 'unsigned');
    box.sh(`gpg -q --clearsign ${dsc}; mv ${dsc}.asc ${dsc}`);
    await box.gbp('import-dsc', url);
    expect(box.sh('git -C foo describe; ls -A')).toBe('debian/1.0+ds_1-1\nfoo\nunsigned');
  });

  test('through apt', async () => {
    const box = sandbox();
    createSourcePackage(box, '1.0-1');
    const apt = `${box.root}/apt`;
    box.env.APT_CONFIG = `${apt}/conf`;
    box.write(`${apt}/conf`, `Dir "${apt}"; Dir::State::status "/dev/null"; APT::Sandbox::User "root";\n`);
    box.write(`${apt}/etc/apt/sources.list`, `deb-src [allow-insecure=yes] copy:${box.root}/pool ./\n`);
    box.sh(
      `mkdir -p ${apt}/var/{lib/apt/lists,cache/apt/archives}/partial; cd ../pool; dpkg-scansources . >Sources; apt-get update`,
    );
    expect((await box.gbpFails('import-dsc', 'apt:foo')).output).toMatch(/authenticated/);
    await box.gbp('import-dsc', '--allow-unauthenticated', 'apt:///foo=1.0-1');
    await box.gbp('import-dsc', '--allow-unauthenticated', '--download', 'foo', 'again');
    expect(box.sh('git -C foo describe; git -C again describe')).toBe('debian/1.0-1\ndebian/1.0-1');
  });

  test('through debsnap, leaving out a version that is incomplete', async () => {
    const box = sandbox();
    const versions = ['1.0-1', '1.1-1', '1.2-1'];
    for (const version of versions) {
      const { files, path } = readSourcePackage(box, createSourcePackage(box, version));
      const hashes = [path, ...files.map((file) => file.path)].map((file) => [
        box.sh(`sha1sum <${file}`).slice(0, 40),
        file,
      ]);
      for (const [hash, file] of hashes)
        if (!file.includes('1.1.orig')) box.sh(`install -D ${file} ../pool/file/${hash}`);
      const fileinfo = Object.fromEntries(hashes.map(([hash, file]) => [hash, [{ name: basename(file) }]]));
      box.write(`../pool/mr/package/foo/${version}/srcfiles`, JSON.stringify({ fileinfo }));
    }
    box.write('../pool/mr/package/foo/index', JSON.stringify({ result: versions.map((version) => ({ version })) }));
    box.write(`${box.home}/.devscripts`, `DEBSNAP_BASE_URL=${await servePool(box)}\n`);
    expect((await box.gbp('import-dscs', '--debsnap', 'foo')).output).toMatch(/Leaving out version 1.1-1/);
    expect(box.sh('git -C foo tag -l "debian/*"')).toBe('debian/1.0-1\ndebian/1.2-1');
  });
});

test('a .dsc file is read or explained, and names no file outside its directory', () => {
  const box = sandbox();
  const text = readFileSync(createSourcePackage(box, '1.0-1'), 'utf8');
  const read = (content: string) => {
    box.write('x.dsc', content);
    return readSourcePackage(box, box.path('x.dsc'));
  };
  expect(read(`\ufeff${text.replaceAll('\n', '\r\n')}`)).toEqual(read(text));
  expect(() => read(text.replace(' foo_1.0.orig', ' ../foo_1.0.orig'))).toThrow(/plain file name/);
  expect(() => read(text.replace('Source: foo', 'Source: ../foo'))).toThrow(/not the name of a package/);
  expect(() => read(text.replace('quilt', 'git'))).toThrow(/format is 3.0 \(git\)/);
  const survives = fc.property(fc.nat(text.length), fc.nat(40), fc.string(), (at, cut, inserted) => {
    try {
      read(text.slice(0, at) + inserted + text.slice(at + cut));
    } catch (error) {
      expect(error).toHaveProperty('remedy');
    }
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
});
