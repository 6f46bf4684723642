import { describe, expect, test } from 'vitest';
import { makeKeys } from '../../../test/support/gpg.ts';
import { sandbox, type Sandbox } from '../../../test/support/sandbox.ts';
import { commit, configure, listing, mailer, project, refusal, release } from './fixtures.ts';

const site = `[PATHS]
  distdir: @/dist
  versions: @/web/.versions
  [foo]
  tarball: %(distdir)s
  prefix: foo
  copy: @/pub
  archive: @/old
  giturl: @/foo\n`;
const versions = `# Releases\nbar    0.1    2020-01-01 00:00:00  bar.th\nfoo    1.1    2024-01-01 00:00:00  foo.th\n    more.th\n`;

function withSite(more: string) {
  const box = project();
  box.cd('..');
  box.write('web/.versions', versions);
  configure(box, site + more);
  return box;
}

const visible = (box: Sandbox, folder: string) => listing(box, folder).filter((path) => !path.startsWith('.releases'));

describe('a tarball', () => {
  test('is built, signed with two keys, linked, recorded and announced once, and older ones are archived', async () => {
    const box = withSite('keyid: one@example.org two@example.org\nmailto: list@example.org\nmailprg: mailer');
    const mails = mailer(box);
    makeKeys(box, 'one', 'two');
    box.sh(`mkdir pub; cd pub; touch foo-1.1.tar.{gz,gz.asc,gz.md5,bz2} foo-doc-1.0.tar.gz; ln -s foo-1.1.tar.bz2 foo.tar.bz2
      cd ../web; touch other; git init -q; git add .; git commit -qm Start; echo staged >other; git add other`);
    await release(box, '-d foo');
    const before = box.sh('find . -type f -exec sha1sum {} +');
    expect((await release(box, '-n foo')).output).toContain('Would move foo-1.1.tar.bz2');
    expect(box.sh('find . -type f -exec sha1sum {} +')).toBe(before);

    await release(box, 'foo');
    expect(visible(box, 'pub')).toEqual([
      ...['foo-1.2.tar.gz', 'foo-1.2.tar.gz.asc', 'foo-1.2.tar.gz.sha256', 'foo-doc-1.0.tar.gz'],
      ...['foo.tar.gz foo-1.2.tar.gz', 'foo.tar.gz.asc foo-1.2.tar.gz.asc'],
    ]);
    expect(visible(box, 'old')).toEqual([
      'foo-1.1.tar.bz2',
      'foo-1.1.tar.gz',
      'foo-1.1.tar.gz.asc',
      'foo-1.1.tar.gz.md5',
    ]);
    expect(box.sh('gpg --status-fd 1 --verify pub/foo.tar.gz{.asc,} | grep -c GOODSIG')).toBe('2');
    const docknot = `my $v = App::DocKnot::Spin::Versions->new("web/.versions"); print join " ", map { $v->version($_) } qw(foo bar)`;
    expect(box.sh(`perl -MApp::DocKnot::Spin::Versions -e '${docknot}'`)).toBe('1.2 0.1');
    expect(box.sh('cd web; git show --format=%s --name-only; git status -s')).toBe(
      'Release foo 1.2\n\n.versions\nM  other',
    );
    const [listed] = JSON.parse((await release(box, 'list --json')).stdout);
    expect(listed).toMatchObject({ version: '1.2', revision: box.git('-C', 'foo', 'rev-parse', 'HEAD') });

    const published = box.sh('find pub web/.versions -type f -exec sha1sum {} + | sort');
    expect((await release(box, 'foo')).output).toContain('is already there');
    expect(box.sh('find pub web/.versions -type f -exec sha1sum {} + | sort')).toBe(published);
    expect(mails().match(/Newest notes/g)).toHaveLength(1);
  });

  test('is the newest by version, in all its formats, and never replaces another unasked', async () => {
    const box = withSite('sign: no');
    box.sh(
      'mkdir dist; cd dist; for v in 1.9.tar.gz 1.10.tar.{gz,xz} 1.10-rc1.tar.gz 2fa-3.0.tar.gz; do echo $v >foo-$v; done',
    );
    await release(box, 'publish foo');
    expect(box.sh('readlink pub/foo.tar.{gz,xz}')).toBe('foo-1.10.tar.gz\nfoo-1.10.tar.xz');
    expect((await release(box, 'publish foo 1.9')).stderr).toContain('1.10 is published and stays the latest');
    expect(box.sh('cat pub/foo.tar.gz pub/foo-1.9.tar.gz; grep -c "foo    1.10   2" web/.versions')).toBe(
      '1.10.tar.gz\n1.9.tar.gz\n1',
    );

    await release(box, 'publish foo 1.9 --latest');
    expect(box.read('pub/foo.tar.gz')).toBe('1.9.tar.gz\n');

    box.write('dist/foo-1.10.tar.gz', 'other');
    const before = listing(box, 'pub');
    expect(await refusal(box, 'foo')).toContain('[published-file-differs]');
    expect(listing(box, 'pub')).toEqual(before);
    await release(box, 'foo --override');
    expect(box.sh('cat pub/.releases/foo/,1.10/foo-1.10.tar.gz pub/foo.tar.gz')).toBe('1.10.tar.gz\nother');
  });

  test('does not overwrite a file in the archive or in the place of a link', async () => {
    const box = withSite('');
    box.sh(
      'mkdir dist pub old; echo 1 >pub/foo-1.1.tar.gz; echo 2 >old/foo-1.1.tar.gz; touch dist/foo-1.2.tar.gz pub/foo.tar.gz',
    );
    const said = await refusal(box, 'foo --no-sign');
    expect(said.match(/(?<=\[)[\w-]+(?=\])/g)).toEqual(['link-in-the-way', 'archived-file-differs']);
    expect(listing(box, 'pub')).toEqual(['foo-1.1.tar.gz', 'foo.tar.gz']);
  });

  test('comes from a commit in one go, signed from a key file, and verify finds what went wrong later', async () => {
    const box = withSite('');
    makeKeys(box, 'other');
    box.sh(`gpg -q --batch --passphrase secret --s2k-count 65536 --pinentry-mode loopback --quick-gen-key ci@example.org ed25519 sign
      gpg --batch --passphrase secret --pinentry-mode loopback --export-secret-keys ci@ >key; gpg --export other >other`);
    expect(await refusal(box, 'create foo 1.2 --keyfile key')).toContain('[bad-key-file]');
    box.env.GBP_KEY_PASSPHRASE = 'secret';
    expect(await refusal(box, 'create foo 1.3 --keyfile key')).toContain('[tarball-version-differs]');
    await release(box, 'create foo 1.2 --keyfile key');
    commit(box, { 'foo/VERSION': '1.3' }, 'foo');
    await release(box, 'create foo 1.3 --keyid other@example.org');
    expect(box.git('-C', 'foo', 'tag')).toBe('v1.2\nv1.3');
    expect((await release(box, 'verify')).stdout).toContain('/old/foo-1.2.tar.gz.asc: ok');
    await release(box, 'verify foo 1.2 --keyfile key');

    box.sh('echo more >>pub/foo-1.3.tar.gz; rm pub/*.sha256');
    const { stdout } = await box.gbpFails('release', 'verify', 'foo', '--json', '--keyfile', 'other');
    expect(JSON.parse(stdout).map(({ status }: { status: string }) => status)).toEqual([
      ...['ok', 'ok', 'bad-signature'],
      ...['changed', 'missing', 'bad-signature'],
    ]);
  });
});

describe('a script', () => {
  test('is listed as unreleased until it is copied', async () => {
    const box = sandbox();
    box.write('src/tool', '#!/usr/bin/perl\n# $Id: tool,v 1.7 2020/01/01 me Exp $\nour $VERSION = "2.0";\n', 0o755);
    box.write('.versions', 'tool  1.0  2020-01-01 00:00:00\ngone  1.0  2020-01-01 00:00:00\n');
    box.write(
      'release.conf',
      '[PATHS]\nversions: .versions\n[tool]\nscript: src/tool\ncopy: pub/\n[gone]\nscript: gone\n',
    );
    expect((await release(box, '-u')).stdout).toBe('tool 2.0\n');
    await release(box, 'tool');
    box.sh('sed -i s/2.0/2.1/ src/tool');
    expect(JSON.parse((await release(box, 'unreleased --json')).stdout)).toEqual([
      { package: 'tool', version: '2.1', released: '2.0' },
    ]);
    await release(box, 'tool');
    expect(box.sh('cmp src/tool pub/tool; test -x pub/tool; ls pub')).toBe('tool');
    expect((await release(box, '--unreleased')).stdout).toBe('');
    await release(box, 'verify tool');
  });

  test.each(['scripts/tool', 'scripts'])('is exported from CVS as %s with its keywords expanded', async (path) => {
    const box = sandbox();
    box.write('src/tool', '#!/bin/sh\n# $Id$\n', 0o755);
    box.sh(
      'export CVSROOT=$PWD/cvs; cvs init; (cd src; cvs -Q import -m Start scripts vendor start); cvs -Q co scripts',
    );
    configure(
      box,
      `[PATHS]\nversions: @/versions\n[tool]\nscript: @/scripts/tool\nexport: @/pub/renamed\ncvspath: ${path}\ncvsroot: @/cvs`,
    );
    await release(box, 'tool');
    expect(box.read('pub/renamed')).toMatch(/^# tool,v 1\.1\.1\.1 [^$]*$/m);
    expect(box.read('versions')).toMatch(/^tool {2}1\.1\.1\.1 {2}\d{4}-/);
    box.sh('echo VERSION=9.9 >>scripts/tool');
    expect(await refusal(box, 'tool')).toContain('[script-not-committed]');
  });
});
