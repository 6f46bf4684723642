import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { site } from '../../../packages/plugin-modules/test/support/site.ts';
import { prepareQueue } from '../../../packages/plugin-workflow/test/upload/support.ts';
import { startServer } from '../http.ts';
import { commitChange, createPackage, createTarball, type Sandbox } from '../sandbox.ts';
import { createSourcePackage } from '../source-packages.ts';

export interface Scenario {
  readonly name: string;
  /** Fills the sandbox's `work`, leaves the sandbox where the command runs, and returns the command's arguments. */
  readonly prepare: (box: Sandbox) => string | Promise<string>;
  /** Matches the files whose content holds the time of the run. */
  readonly dated?: RegExp;
  readonly input?: string;
  /** The flag with which a user answers, if the run after a fault asks what happened. */
  readonly answer?: (box: Sandbox, said: string) => string | undefined;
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

const behind = `${tracking}; git clone -q ../remote.git ../other; (cd ../other; ${nextUpstream}
  git checkout -q master; git merge -q upstream; git push -q --all); rm -rf ../other`;
// The second patch and the Debian branch change one file, so git has to merge its lines.
const outdatedQueue = `${queue}; echo new >added; git add added; git commit -qm Add
  git checkout -q master; sed -i s/^20$/twenty/ src/numbers.txt; git rm -q doc/*; git commit -qam More`;
/** Of two patches, 1.1 takes one. The edit meets the other. */
const updating = (edit: string) => `gbp pq import
  for line in 5 20; do sed -i "\${line}s/$/!/" src/numbers.txt; git commit -qam "Stress $line"; done; gbp pq export --commit --drop
  (cd ../../downloads; sed -i '20s/$/!/; ${edit}' foo-1.1/src/numbers.txt; tar -czf foo-1.1.tar.gz foo-1.1)`;
const makefile = String.raw`printf 'release:\n\techo built >built\ndist:\n\ttar --mtime=@0 -cf - foo | gzip -n >foo-1.0.tar.gz\n' >Makefile
  git add Makefile; git commit -qm Make`;

/** `@` stands for the folder above the package. */
const releaseConf = (...lines: string[]) =>
  `echo '${['[foo]', ...lines].join('\n')}' | sed "s|@|$(dirname "$PWD")|" >~/.release.conf`;

const releasing = (name: string, script: string, args: string): Scenario => ({
  ...inPackage(name, script, args),
  dated: /\.(log|json|ini|origin)$|versions$/,
});

function withModules(box: Sandbox) {
  const made = site({}, box);
  const build = 'mkdir dist; cp text dist/$GBP_MODULE.txt';
  made.module('app', { settings: { build, install: 'cp lib/app.txt made' } });
  return made;
}

/** A package whose watch file finds version 1.1 on a server, which goes with the test process. */
async function watching(box: Sandbox) {
  createPackage(box);
  const next = readFileSync(createTarball(box, '1.1'));
  const server = createServer(({ url }, response) =>
    response.end(url === '/' ? '<a href="foo-1.1.tar.gz">x</a>' : next),
  );
  const address = `${await startServer(server.unref())}/`;
  box.write('debian/watch', `version=4\nopts=pgpmode=none ${address} foo-([\\d.]+)\\.tar\\.gz debian uupdate\n`);
  box.sh(`git add .; git commit -qm Watch; ${ignoredWork}`);
  return address;
}

/** The keyring is outside what each trial resets, and its agent ends when the sandbox goes. */
const uploading = (name: string, args: string): Scenario => ({
  name,
  prepare(box) {
    box.env.GNUPGHOME = `${box.root}/keys`;
    prepareQueue(box);
    const script = `git tag -d debian/1.0-1; ${tracking}; mkdir -m 700 "$GNUPGHOME"
      gpg -q --batch --passphrase '' --quick-gen-key 'Test Maintainer <maintainer@example.org>' ed25519 sign never
      echo "faked-system-time $(date +%s)!" >"$GNUPGHOME/gpg.conf"`;
    return inPackage(name, script, args).prepare(box);
  },
  dated: /\.(buildinfo|changes)$/,
  answer(box, said) {
    if (!said.includes('[upload-uncertain]')) return undefined;
    return box.exists('../queue/foo_1.0-1_source.changes') ? '--sent' : '--again';
  },
});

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
  {
    name: 'import-dscs',
    prepare: (box) => `import-dscs ${createSourcePackage(box, '1.0-1')} ${createSourcePackage(box, '1.1-1')}`,
  },
  inPackage('import-orig --script', 'echo VERSION=2.0 >../script', 'import-orig --script ../script'),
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
  inPackage('pq rebase', outdatedQueue, 'pq rebase'),
  inPackage('pq switch', `${queue}; echo precious >untracked; echo edited >>foo`, 'pq switch'),
  inPackage(
    'pq apply',
    `${queue}; git show >../one.patch; git reset -q --hard HEAD~; git checkout -q master`,
    'pq apply ../one.patch',
  ),
  inPackage('update', updating('7s/7/seven/'), `update --postupdate=true ${tarball}`),
  inPackage(
    'update --continue',
    `${updating('5s/5/V/')}; gbp update ${tarball} || git checkout --theirs src/numbers.txt; git add src`,
    'update --continue',
  ),
  inPackage('update --abort', `${updating('5s/5/V/')}; gbp update ${tarball} || true`, 'update --abort'),
  inPackage('pq drop', `${queue}; git checkout -q master; ${looseWork}`, 'pq drop'),
  {
    name: 'clone',
    prepare(box) {
      createPackage(box);
      box.cd('..');
      return 'clone --postclone=true foo copy';
    },
  },
  inPackage('pull', behind, 'pull'),
  inPackage(
    'pull, merging',
    `${behind}; echo mine >>debian/notes; git commit -qam Mine; echo edited >>foo; rm debian/notes`,
    'pull --force',
  ),
  inPackage(
    'pull, tracking',
    `${behind}; git branch -qD upstream; git branch -qrD origin/upstream; git remote set-branches origin master`,
    'pull --track-missing --redo-pq',
  ),
  {
    ...inPackage('create-remote-repo', looseWork, 'create-remote-repo --remote-url-pattern=../served/%(pkg)s.git'),
    input: 'y\n',
  },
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
  releasing('release create', makefile, 'release create 1.0'),
  releasing('release dist', `${makefile}\n${releaseConf('distdir: @/dist')}`, 'release dist'),
  releasing(
    'release publish',
    `mkdir ../pub ../new; cp ../../downloads/foo-1.0.tar.gz ../pub; cp ${tarball} ../new
    ${releaseConf('tarball: @/new', 'copy: @/pub', 'archive: @/old', 'versions: @/versions')}`,
    'release publish --no-sign foo',
  ),
  {
    name: 'module integrate',
    prepare: (box) => (withModules(box), 'module integrate app'),
    dated: /\/repo\/.*(?<!app\.txt)$/,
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
  { name: 'plugin new', prepare: () => 'plugin new gbp-plugin-acme' },
  {
    name: 'import-orig --uscan',
    prepare: async (box) => (await watching(box), 'import-orig --uscan --no-interactive'),
  },
  {
    name: 'import-orig URL',
    prepare: async (box) => `import-orig --no-interactive ${await watching(box)}foo-1.1.tar.gz`,
  },
  releasing(
    'release resume',
    `${makefile}; sed -i "s|echo built|cat $PWD/../ready|" Makefile; git commit -qam Wait
    gbp release create 1.0 || touch ../ready`,
    'release resume',
  ),
  {
    ...releasing(
      'release deb',
      `mkdir ../dist; cp ../../downloads/foo-1.0.tar.gz ../dist
      ${releaseConf('giturl: @/foo', 'tarball: @/dist', 'builddir: @/debs', 'builder: dpkg-buildpackage -S -us -uc -d -nc')}`,
      'release deb foo',
    ),
    dated: /\.(buildinfo|changes)$/,
  },
  {
    name: 'module install --rollback',
    async prepare(box) {
      const made = withModules(box);
      for (const word of ['two', 'three']) {
        made.edit('app', word);
        await made.release('app');
        await box.gbp('module', 'install', 'app', '--env', 'uat');
      }
      return 'module install app --env uat --rollback';
    },
    dated: /\.(log|json|ini)$/,
  },
  {
    name: 'plugin trust',
    prepare(box) {
      createPackage(box);
      box.env.XDG_DATA_HOME = box.path('../data');
      box.write('debian/acme.mjs', "export default { name: 'acme', apiVersion: 1 };");
      box.sh("printf '[DEFAULT]\\nplugins = ./debian/acme.mjs\\n' >debian/gbp.conf; git add .; git commit -qm Plugin");
      return 'plugin trust';
    },
    dated: /\.ini$/,
  },
  { name: 'man', prepare: () => 'man --output-dir=man' },
  { ...inPackage('snapshot', looseWork, 'snapshot --output-dir=../out -F'), dated: /\.(buildinfo|changes)$/ },
  uploading('upload', 'upload --yes queue'),
  uploading('upload --tag2upload', 'upload --yes --tag2upload'),
];
