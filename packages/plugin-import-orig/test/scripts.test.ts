import { describe, expect, test } from 'vitest';
import { sandbox, writePackaging } from '../../../test/support/sandbox.ts';
import { commitAll, everything, filesOf, refusal, serveDirectory } from './support.ts';

const shellScript = (version: string) => `#!/bin/sh\nVERSION="${version}"\necho "tidy $VERSION.5, built 2024"\n`;

const perlScript = `#!/usr/bin/env perl
our $ID = q$Id: tidy,v 1.23 2024/01/02 03:04:05 dev Exp $;
# Copyright 2024 Example Project <project@example.org>
print "tidy\\n";
__END__

=head1 NAME

tidy - Remove noise from log files

=head1 DESCRIPTION

B<tidy> reads a log and prints
the lines that matter.
`;

function withScript(content = shellScript('1.4')) {
  const box = sandbox();
  box.sh('git init -q foo');
  box.cd('foo');
  const script = `${box.root}/site/tidy`;
  box.write(script, content);
  return { box, script };
}

function withPackaging() {
  const { box, script } = withScript();
  writePackaging(box, { version: '1.4-1' });
  commitAll(box);
  return { box, script };
}

describe('get-orig-source', () => {
  test('gives the same bytes whatever the time, mode, mask and source', async () => {
    const { box, script } = withScript();
    await box.gbp('get-orig-source', script);
    expect(box.sh('tar -tvf ../tidy_1.4.orig.tar.gz')).toMatch(/^-rwxr-xr-x .* tidy-1.4\/tidy$/m);
    box.sh(`mv ../tidy_1.4.orig.tar.gz ../first; chmod 700 ${script}; touch -d 2001-01-01 ${script}`);
    const site = await serveDirectory(`${box.root}/site`);
    await box.run('sh', ['-c', `umask 077; TZ=Asia/Tokyo GZIP=-1 gbp get-orig-source ${site}/tidy`]);
    box.sh('cmp ../first ../tidy_1.4.orig.tar.gz');
  });

  test('says so when the Id string hides another version', async () => {
    const { box, script } = withScript(`${perlScript.split('\n', 2).join('\n')}\nmy $version = '2.30';\n`);
    expect((await box.gbp('get-orig-source', script)).stderr).toMatch(/warning: .*1\.23.*also states 2\.30/);
    expect(box.exists('../tidy_1.23.orig.tar.gz')).toBe(true);
  });

  test("takes the changelog's name, and the address from gbp.conf", async () => {
    const { box, script } = withPackaging();
    box.write('debian/gbp.conf', `[get-orig-source]\nscript-url = ${script}\n`);
    expect((await box.gbp('get-orig-source', '--dry-run')).output).toContain('Would create ../foo_1.4.orig.tar.gz');
    expect(box.sh('ls -A ..')).toBe('foo');
    await box.run('gbp', ['get-orig-source'], { cwd: 'debian' });
    expect(box.sh('tar -tf ../foo_1.4.orig.tar.gz')).toBe('foo-1.4/\nfoo-1.4/tidy');
  });

  test.each([
    ['-u2', '2'],
    ['--version-regex=built (\\d+)', '2024'],
    ['--version-regex=(?i)BUILT (\\d+)', '2024'],
    ['--version-command="$1" --version', '1.4.5'],
    ['--version-command=./tidy | cut -c8-10', '4.5'],
  ])('%s gives the version %s, and only a command runs the script', async (flag, version) => {
    const { box, script } = withScript();
    box.sh(`echo 'touch ${box.root}/ran' >>${script}`);
    await box.gbp('get-orig-source', flag, script);
    expect(box.exists(`../tidy_${version}.orig.tar.gz`)).toBe(true);
    expect(box.exists(`${box.root}/ran`)).toBe(flag.startsWith('--version-command'));
  });

  test('explains what it cannot use, and replaces no tarball', async () => {
    const { box, script } = withScript();
    expect(await refusal(box, 'get-orig-source')).toContain('script-url');
    expect(await refusal(box, 'get-orig-source', '--version-regex=(', script)).toContain('--version-regex');
    expect(await refusal(box, 'get-orig-source', '--version-command=exit 2', script)).toContain('status 2');
    await box.gbp('get-orig-source', script);
    expect((await box.gbp('get-orig-source', script)).output).toContain('already');
    box.sh(`echo more >>${script}`);
    expect(await refusal(box, 'get-orig-source', script)).toContain('has changed');
    box.write(script, '#!/bin/sh\n');
    expect(await refusal(box, 'get-orig-source', script)).toContain('Cannot tell the version');
    box.write(script, '<!DOCTYPE html>');
    expect(await refusal(box, 'get-orig-source', '-u2', script)).toContain('HTML');
  });

  test("falls back on the package's own target, and so does the import", async () => {
    const { box, script } = withPackaging();
    const recipe = `mkdir foo-1.4; cp ${script} foo-1.4; tar czf foo_1.4.orig.tar.gz foo-1.4; rm -r foo-1.4`;
    box.write('debian/rules', `${box.read('debian/rules')}get-orig-source:\n\t${recipe}\n`);
    commitAll(box);
    for (const args of [['get-orig-source'], ['import-orig', '--script']]) {
      expect((await box.run('gbp', args, { env: { GBP_SAFE: '1' } })).stderr).toContain('[unsafe-rules]');
    }
    expect(box.sh('ls -A ..')).toBe('foo');
    await box.gbp('get-orig-source');
    expect(box.sh('git status --porcelain; ls -A ..; rm ../foo_*')).toBe('foo\nfoo_1.4.orig.tar.gz');
    await box.gbp('import-orig', '--script');
    expect(filesOf(box, 'upstream/1.4')).toEqual(['tidy']);
    expect((await box.gbp('import-orig', '--script')).output).toContain('unchanged');
    box.sh(`echo more >>${script}`);
    expect(await refusal(box, 'import-orig', '--script')).toContain('has changed');
  });

  test('does not loop through a target that calls it back', async () => {
    const { box } = withPackaging();
    box.write('debian/rules', '#!/usr/bin/make -f\nget-orig-source:\n\tgbp get-orig-source\n');
    expect(await refusal(box, 'get-orig-source')).toContain('script-url');
  });
});

describe('import-orig --script', () => {
  test.each(['3.0 (quilt)', '1.0'])('starts both branches in format %s, then follows the script', async (format) => {
    const { box, script } = withScript();
    writePackaging(box, { version: '1.4-1' });
    box.write('debian/source/format', `${format}\n`);
    commitAll(box);
    await box.gbp('import-orig', '--script', script);
    box.sh('test -x tidy; test -f debian/control');
    box.sh('pristine-tar checkout ../../foo_1.4.orig.tar.gz; cmp ../foo_1.4.orig.tar.gz ../../foo_1.4.orig.tar.gz');

    const before = everything(box);
    expect((await box.gbp('import-orig', '--script', `--script-url=${script}`)).output).toContain('unchanged');
    expect(everything(box)).toBe(before);
    box.sh(`echo more >>${script}`);
    expect(await refusal(box, 'import-orig', '--script', script)).toContain('still 1.4');
    box.write(script, shellScript('1.5'));
    await box.gbp('import-orig', '--script', '--no-pristine-tar', script);
    expect(box.read('tidy')).toBe(shellScript('1.5'));
    expect(box.git('rev-list', '--count', 'pristine-tar')).toBe('1');
  });

  test('--init refuses to replace a debian/', async () => {
    const { box, script } = withPackaging();
    expect(await refusal(box, 'import-orig', '--script', '--init', script)).toContain('debian/ already');
  });

  test.each([
    ['Perl', perlScript, '1.23', /^Depends: perl/m, './usr/share/man/man1/tidy.1.gz'],
    [
      'Python',
      "\uFEFF#!/usr/bin/python\r\nVERSION = '2.0'\r\nprint('tidy')\r\n",
      '2.0',
      /^Depends: python3/m,
      './usr/bin/tidy',
    ],
  ])(
    '--init writes a package for %s that builds and has no lintian errors',
    async (_name, content, version, depends, file) => {
      const { box } = withScript(content);
      const site = await serveDirectory(`${box.root}/site`);
      await box.gbp('import-orig', '--script', `${site}/tidy`, '--init');
      expect(box.git('status', '--porcelain')).toBe('');
      expect((await box.gbp('import-orig', '--script')).output).toContain('unchanged');
      box.sh('mv ../tidy_*.orig.tar.gz ../../first');
      expect(await box.run('debian/rules', ['get-orig-source'])).toMatchObject({ exitCode: 0 });
      box.sh('cmp ../tidy_*.orig.tar.gz ../../first; dpkg-buildpackage -us -uc -d -tc 2>&1');
      expect(box.git('status', '--porcelain')).toBe('');
      expect(box.sh(`dpkg-deb -f ../tidy_${version}-1_all.deb`)).toMatch(depends);
      expect(box.sh('dpkg-deb -c ../*.deb')).toContain(file);
      expect(box.sh('dpkg-deb -x ../*.deb ../../installed; ../../installed/usr/bin/tidy')).toBe('tidy');
      const lintian = await box.run('sh', ['-c', 'lintian --fail-on error ../*.changes']);
      expect(lintian.exitCode, lintian.output).toBe(0);
    },
  );
});
