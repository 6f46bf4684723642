import { site } from '../../../packages/plugin-modules/test/support/site.ts';
import { commitChange, createPackage, createTarball, type Sandbox } from '../sandbox.ts';
import { createSourcePackage } from '../source-packages.ts';

export interface Scenario {
  readonly name: string;
  /** Fills the sandbox's `work`, leaves the sandbox where the command runs, and returns the command's arguments. */
  readonly prepare: (box: Sandbox) => string | Promise<string>;
  /** Matches the files whose content holds the time of the run. */
  readonly dated?: RegExp;
}

/** Work that git ignores, which even a command that wants a clean tree must allow. */
const ignoredWork = 'mkdir -p .git/info; echo private >>.git/info/exclude; echo precious >private';
const looseWork = 'echo precious >untracked; echo edited >>foo; echo staged >>src/numbers.txt; git add src';

const inPackage = (name: string, script: string, args: string): Scenario => ({
  name,
  prepare(box) {
    createPackage(box);
    commitChange(box, 'Add notes');
    for (const version of ['1.0', '1.1']) createTarball(box, version);
    box.sh(`${ignoredWork}\n${script}`);
    return args;
  },
});

const nextUpstream = `git checkout -q upstream; echo new >added; git rm -q doc/*; git add added; git commit -qm New`;
const tarball = '../../downloads/foo-1.1.tar.gz';
const orig = 'cp ../../downloads/foo-1.0.tar.gz ../foo_1.0.orig.tar.gz';
const storedOrig = `${orig}; gbp pristine-tar commit ../foo_1.0.orig.tar.gz; rm ../foo_1.0.orig.tar.gz`;
const queue = `gbp pq import; sed -i 1s/1/one/ src/numbers.txt; git commit -qam 'Spell one'`;
// The server has a disk of its own.
const remote = `git clone -q --bare . ../remote.git; git remote add origin ../remote.git
  git config remote.origin.receivepack 'ulimit -Sf unlimited; git receive-pack'`;
const tracking = `${remote}; git fetch -q origin; for b in master upstream; do git branch -qu origin/$b $b; done`;

function withModules(box: Sandbox) {
  const made = site({}, box);
  const build = 'mkdir dist; cp text dist/$GBP_MODULE.txt';
  made.module('app', { settings: { build, install: 'cp lib/app.txt made' } });
  return made;
}

export const scenarios: readonly Scenario[] = [
  inPackage('dch', looseWork, 'dch -R --commit --spawn-editor=never --postedit=true'),
  inPackage('import-orig', '', `import-orig --pristine-tar --no-interactive --postimport=true ${tarball}`),
  inPackage('import-ref', `${nextUpstream}; git tag upstream/1.1; git checkout -q master`, 'import-ref -u 1.1'),
  {
    name: 'import-dsc',
    prepare(box) {
      createPackage(box);
      box.sh(ignoredWork);
      return `import-dsc ${createSourcePackage(box, '1.1-1')}`;
    },
  },
  { name: 'import-dsc, new', prepare: (box) => `import-dsc ${createSourcePackage(box, '1.1-1')}` },
  inPackage('get-orig-source', `${looseWork}; echo VERSION=2.0 >../script`, 'get-orig-source ../script'),
  inPackage('pristine-tar commit', `${looseWork}; ${orig}`, 'pristine-tar commit ../foo_1.0.orig.tar.gz'),
  inPackage('pristine-tar checkout', `${storedOrig}; ${looseWork}`, 'pristine-tar checkout ../foo_1.0.orig.tar.gz'),
  inPackage('export-orig', looseWork, 'export-orig'),
  inPackage(
    'buildpackage',
    `git tag -d debian/1.0-1; ${storedOrig}`,
    'buildpackage --git-export-dir=../area --git-pristine-tar --git-tag --git-builder=true --git-cleaner=true ' +
      '--git-postexport=true --git-prebuild=true --git-postbuild=true --git-posttag=true',
  ),
  inPackage('tag', 'git tag -d debian/1.0-1', 'tag --posttag=true'),
  inPackage('pq import', `${queue}; gbp pq export --commit --drop`, 'pq import'),
  inPackage('pq export', queue, 'pq export --commit'),
  inPackage('pq rebase', `${queue}; git checkout -q master; echo more >>foo; git commit -qam More`, 'pq rebase'),
  inPackage('pq drop', `${queue}; git checkout -q master; ${looseWork}`, 'pq drop'),
  {
    name: 'clone',
    prepare(box) {
      createPackage(box);
      box.cd('..');
      return 'clone --postclone=true foo copy';
    },
  },
  inPackage(
    'pull',
    `${tracking}; git clone -q ../remote.git ../other; cd ../other; ${nextUpstream}
    git checkout -q master; git merge -q upstream; git push -q --all; rm -rf ../other`,
    'pull',
  ),
  inPackage(
    'push',
    `${tracking}; git tag -d debian/1.0-1; git -C ../remote.git tag -d debian/1.0-1
    echo more >>debian/notes; git commit -qam More; gbp tag`,
    'push',
  ),
  inPackage(
    'setup-gitattributes',
    "echo '* text' >.gitattributes; echo 'a b' >.git/info/attributes",
    'setup-gitattributes',
  ),
  {
    ...inPackage(
      'release create',
      String.raw`printf 'release:\n\techo built >built\n' >Makefile; git add Makefile; git commit -qm Make`,
      'release create 1.0',
    ),
    dated: /\.(log|json|ini)$/,
  },
  {
    name: 'module release',
    prepare: (box) => (withModules(box), 'module release app --name Plum'),
    dated: /\/repo\/.*(?<!app\.txt)$/,
  },
  {
    name: 'module install',
    prepare: async (box) => (await withModules(box).release('app'), 'module install app --env uat'),
    dated: /\.(log|json|ini)$/,
  },
];
