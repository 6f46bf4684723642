import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sandbox, writePackaging } from '../../../test/support/sandbox.ts';
import { commit, configure, project, refusal, release } from './fixtures.ts';

const site = '[PATHS]\ndistdir: @/dist\nbuilddir: @/debs\n[foo]\ngiturl: @/foo\ntarball: @/dist\n';
const tarRule = 'dist:\n\ttar czf foo-1.0.tar.gz NEWS\n';
const perlModule = { 'lib/foo.pm': "package foo;\nour $VERSION = '1.0';\n1;\n" };
const automake = {
  'configure.ac': 'AC_INIT([foo], [1.0])\nAM_INIT_AUTOMAKE([foreign])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
  'Makefile.am': 'dist_doc_DATA = NEWS\n',
};

function projectOf(files: Record<string, string>, more = '') {
  const box = project();
  box.git('rm', '-q', 'Makefile');
  commit(box, files);
  configure(box, site + more);
  return box;
}

describe('dist', () => {
  test.each<[string, Record<string, string>, string, RegExp]>([
    ['Automake', automake, 'foo-1.0.tar.gz', /archives ready for distribution/],
    [
      'Autoconf',
      { 'configure.ac': 'AC_INIT([foo], [1.0])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n', 'Makefile.in': tarRule },
      'foo-1.0.tar.gz',
      /creating Makefile/,
    ],
    [
      'MakeMaker',
      { ...perlModule, 'Makefile.PL': "use ExtUtils::MakeMaker; WriteMakefile(NAME => 'foo', VERSION => '1.0');" },
      'foo-1.0.tar.gz',
      /Writing Makefile for foo/,
    ],
    [
      'Module::Build',
      {
        ...perlModule,
        'Build.PL': "use Module::Build; Module::Build->new(module_name => 'foo')->create_build_script;",
      },
      'foo-1.0.tar.gz',
      /Creating new 'Build' script/,
    ],
    ['npm', { 'package.json': '{"name": "foo", "version": "1.0.0"}' }, 'foo-1.0.0.tgz', /foo-1.0.0.tgz/],
  ])('builds with %s', async (_name, files, tarball, said) => {
    const box = projectOf(files);
    const before = box.snapshot();
    expect((await release(box, 'dist')).output).toMatch(said);
    expect(box.sh('ls ../dist')).toBe(tarball);
    expect(box.sh(`tar -tf ../dist/${tarball}`)).toContain('NEWS');
    expect(box.snapshot()).toBe(before);
  });

  test('takes the configured branch and target, and only what the build made', async () => {
    const box = projectOf(
      { Makefile: 'ball:\n\ttouch foo-2.0.tar.xz\nnothing:\n', 'foo-0.1.tar.gz': '' },
      'gitbranch: next\nmaketarget: ball',
    );
    box.sh('git branch next; git reset -q --hard HEAD~');
    await release(box, '-d foo --dry-run');
    expect(box.exists('../dist')).toBe(false);
    expect(JSON.parse((await release(box, '--dist foo --json')).stdout).files).toEqual([
      box.path('../dist/foo-2.0.tar.xz'),
    ]);
    configure(box, `${site}maketarget: nothing`);
    expect(await refusal(box, 'dist --branch next')).toContain('[no-tarball-built]');
  });

  test("takes a work tree's main, and not the branch that happens to be checked out", async () => {
    const box = projectOf({ Makefile: tarRule });
    box.sh('git branch -m main; git checkout -qb topic; sed -i s/1.0/9.9/ Makefile; git commit -qam Unfinished');
    await release(box, 'dist foo');
    expect(box.sh('ls ../dist')).toBe('foo-1.0.tar.gz');
  });

  test('a program that is missing, or off the clean PATH, is named before anything runs', async () => {
    const box = projectOf(automake, `path: ${dirname(process.execPath)}/none`);
    expect(await refusal(box, 'create 1.0')).toContain("'autoreconf' is not on the clean PATH");
    box.sh(`ln -s ${process.execPath} $(command -v git tar make) ${box.bin}`);
    box.env.PATH = box.bin;
    expect(await refusal(box, 'dist')).toMatch(/apt-get install autoconf[^]*apt-get install automake/);
    configure(box, '[foo]\nsvnurl: @/svn');
    expect(await refusal(box, 'dist foo')).toContain('apt-get install subversion');
  });
});

describe('deb', () => {
  const plain = 'builder: dpkg-buildpackage -us -uc -d\n';

  function packaged(version: string) {
    const box = sandbox();
    box.write('foo-1.0/foo', '#!/bin/sh\nVERSION=1.0\n', 0o755);
    box.sh('mkdir dist; tar czf dist/foo-1.0.tar.gz foo-1.0; mkdir packaging');
    box.cd('packaging');
    writePackaging(box, { version });
    box.cd('..');
    return box;
  }

  test('joins the tarball with a debian/ from Subversion, and -s lists the orig', async () => {
    const box = packaged('1.0-2');
    box.sh(`sed -n 's/1.0-2/1.0-1/; p' packaging/debian/changelog >old; (echo; cat old) >>packaging/debian/changelog
      svnadmin create svn; svn -q import -m Start packaging file://$PWD/svn/trunk`);
    const section = '[PATHS]\nbuilddir: @/debs\n[foo]\ntarball: @/dist\nsvnurl: @/svn/trunk\n';
    configure(box, `${section}${plain}package: foo`);
    await release(box, '-b foo --dry-run');
    expect(box.exists('debs')).toBe(false);
    await release(box, '-b foo');
    expect(box.sh('dpkg-deb -c debs/foo_1.0-2_all.deb; cmp debs/*.orig.tar.gz dist/*')).toContain('usr/bin/foo');
    expect(box.sh('cat debs/*.changes')).not.toContain('orig');
    await release(box, '-bs foo');
    expect(box.sh('cat debs/*.changes')).toContain('foo_1.0.orig.tar.gz');

    configure(box, `${section}${plain}package: bar`);
    expect(await refusal(box, '-b foo')).toContain("debian/changelog calls it 'foo'");
    configure(box, section + plain);
    box.sh('cp dist/foo-1.{0,1}.tar.gz');
    expect(await refusal(box, '-b foo')).toContain('[packaging-version-differs]');
  });

  test('joins a script with build rules from CVS, and runs pdebuild unless told otherwise', async () => {
    const box = packaged('1.0-1');
    box.sh('cvs -d $PWD/cvs init; cd packaging/debian; cvs -Qd $OLDPWD/cvs import -m Start debian/foo vendor start');
    configure(box, '[PATHS]\nbuilddir: @/debs\n[foo]\nscript: @/foo-1.0/foo\ncvsroot: @/cvs\ncvsdebpath: debian/foo');
    await release(box, 'deb foo', '--builder', 'dpkg-buildpackage -us -uc -d');
    expect(box.sh('tar -tf debs/*.orig.tar.gz; dpkg-deb -f debs/*.deb Version')).toBe('foo-1.0/\nfoo-1.0/foo\n1.0-1');
    for (const name of ['pbuilder', 'pdebuild']) box.write(`${box.bin}/${name}`, '#!/bin/sh\necho "ran $*"\n', 0o755);
    expect((await release(box, '-b -s foo')).stdout).toMatch(
      /ran --pbuilder pbuilder --debbuildopts -sa -- --buildresult/,
    );
  });

  test('gives sbuild the configured distribution', async () => {
    const box = packaged('1.0-1');
    box.sh('mv packaging/debian foo-1.0; tar czf dist/foo-1.0.tar.gz foo-1.0');
    box.write(`${box.bin}/sbuild`, '#!/bin/sh\necho "ran $*"\n', 0o755);
    configure(box, '[foo]\nbuilddir: @/debs\ntarball: @/dist\nbuilder: sbuild\ndist: trixie');
    expect((await release(box, 'deb foo --source')).stdout).toMatch(/ran .*trixie.*--force-orig-source/);
  });

  test('the source format says whether there is an orig, as for dpkg-source', async () => {
    const box = packaged('1.0');
    box.sh(`echo '3.0 (quilt)' >packaging/debian/source/format; mv packaging/debian foo-1.0
      tar czf dist/foo-1.0.tar.gz foo-1.0`);
    configure(box, '[foo]\nbuilddir: @/debs\ntarball: @/dist\nbuilder: ls ..; dpkg-source -b .');
    expect(await refusal(box, 'deb foo')).toMatch(/^(?=[^]*foo_1\.0\.orig\.tar\.gz)[^]*does not contain a revision/);
  });

  test('takes debian/ from a git branch', async () => {
    const box = packaged('1.0-1');
    box.sh('cd packaging; git init -qb debian/latest; git add .; git commit -qm Start; git switch -q --orphan master');
    configure(box, `${site.replace('@/foo', '@/packaging')}${plain}debianbranch: debian/latest`);
    expect(JSON.parse((await release(box, 'deb foo --json')).stdout).files).toContain(
      box.path('debs/foo_1.0-1_all.deb'),
    );
  });
});
