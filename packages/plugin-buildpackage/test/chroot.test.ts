import { expect, test } from 'vitest';
import { translateArguments } from '../src/builders/sbuild/arguments.ts';
import { bareMachine, configure, packageBox, standIn } from './support.ts';

function chrootBox(...chroots: string[]) {
  const box = packageBox();
  const cache = `${box.root}/my cache`;
  for (const name of chroots) box.write(`${cache}/${name}`, '');
  for (const name of ['cowbuilder', 'pbuilder', 'qemubuilder']) standIn(box, name);
  standIn(box, 'dpkg-vendor', 'echo Debian');
  Object.assign(box.env, { COWBUILDER_BASE: cache, PBUILDER_BASE: cache });
  const pdebuild = standIn(box, 'pdebuild');
  const commandLine = async (...args: string[]) => {
    await box.gbp('buildpackage', ...args);
    return pdebuild.args().join('|').replaceAll(cache, 'CACHE');
  };
  return { box, pdebuild, commandLine };
}

test('--git-pbuilder runs cowbuilder in the default chroot, in place of builder and cleaner', async () => {
  const { box, commandLine } = chrootBox('base.cow');
  configure(box, 'builder = false\ncleaner = false');
  expect(await commandLine('--git-pbuilder', '-sa', '-mA B')).toBe(
    "--buildresult|../|--pbuilder|cowbuilder|--debbuildopts|-sa '-mA B'|--|--basepath|CACHE/base.cow",
  );
});

test('before a chroot build, the cleaner does run on a work tree that needs it', async () => {
  const { box, pdebuild } = chrootBox('base.cow');
  box.write('leftover', '');
  await box.gbp('buildpackage', '--git-pbuilder', '--git-cleaner=rm leftover');
  expect(pdebuild.ran()).toBe(true);
});

test('distribution, architecture and options reach pbuilder and the hooks', async () => {
  const { box, pdebuild, commandLine } = chrootBox('base-trixie-backports-i386.tgz');
  const hook = standIn(box, 'hook');
  box.env.BUILDER = 'pbuilder';
  const options = ['--git-dist=trixie-backports', '--git-arch=i386', '--git-pbuilder-options=--hookdir "$HOME/a b"'];
  expect(await commandLine('--git-pbuilder', ...options, '--git-prebuild=hook')).toBe(
    `--buildresult|../|--pbuilder|pbuilder|--debbuildopts||--|--hookdir|${box.home}/a b|` +
      '--architecture|i386|--basetgz|CACHE/base-trixie-backports-i386.tgz',
  );
  const variables = (lines: string[]) => lines.filter((line) => /^\w*(DIST|ARCH|BUILDER)=/.test(line)).sort();
  const forHooks = ['GBP_PBUILDER_ARCH=i386', 'GBP_PBUILDER_DIST=trixie-backports'];
  expect(variables(hook.env())).toEqual(['BUILDER=pbuilder', ...forHooks]);
  expect(variables(pdebuild.env())).toEqual(['GBP_ARCH=i386', 'GBP_BUILDER=pbuilder', 'GBP_DIST=trixie', ...forHooks]);
});

test('--git-qemubuilder picks a configuration file', async () => {
  const { commandLine } = chrootBox('qemubuilder-arm64-sid.conf');
  expect(await commandLine('--git-qemubuilder', '--git-arch=arm64')).toBe(
    '--buildresult|../|--pbuilder|qemubuilder|--debbuildopts||--|--config|CACHE/qemubuilder-arm64-sid.conf',
  );
});

test('a missing chroot is refused with the command that makes it, unless the user picks the chroot', async () => {
  const { box, commandLine } = chrootBox();
  const { stderr } = await box.gbpFails('buildpackage', '--git-pbuilder', '--git-dist=trixie');
  expect(stderr).toMatch(/base-trixie.cow[^]*gbp chroot create --pbuilder --dist=trixie/);
  expect(await commandLine('--git-pbuilder', '--git-no-pbuilder-autoconf')).toBe(
    '--pbuilder|cowbuilder|--debbuildopts||--',
  );
  box.env.GIT_PBUILDER_OPTIONS = '--basepath /mine';
  box.env.GIT_PBUILDER_PDEBUILDOPTIONS = '--use-pdebuild-internal';
  box.env.GIT_PBUILDER_OUTPUT_DIR = '../out';
  expect(await commandLine('--git-pbuilder')).toBe(
    '--buildresult|../out|--pbuilder|cowbuilder|--debbuildopts||--use-pdebuild-internal|--|--basepath|/mine',
  );
});

test.each([
  ['debian/latest', 'base-sid.cow', 'unstable'],
  ['debian/trixie-backports', 'base-trixie-backports.cow', 'trixie-backports'],
  ['debian/13-trixie', 'base-trixie.cow', 'trixie'],
  ['bookworm', 'base-bookworm.cow', 'bookworm'],
  ['ubuntu/24.04-noble', 'base-ubuntu_noble.cow', 'noble'],
])('DEP14 on the branch %s picks %s, and %s for sbuild', async (branch, chroot, suite) => {
  const { box, commandLine } = chrootBox(chroot);
  const sbuild = standIn(box, 'sbuild');
  box.git('checkout', '-qb', branch);
  box.write(`${box.home}/.cache/sbuild/${suite}.tar.zst`, '');
  const options = [`--git-dist=${branch.includes('-') ? 'DEP-14' : 'DEP14'}`, '--git-ignore-branch'];
  expect(await commandLine('--git-pbuilder', ...options)).toContain(`--basepath|CACHE/${chroot}`);
  await box.gbp('buildpackage', '--git-sbuild', ...options);
  expect(sbuild.args()).toEqual(['--chroot-mode=unshare', `--chroot=${suite}`]);
});

test('DEP14 refuses a branch that names no distribution', async () => {
  const { box } = chrootBox();
  box.git('checkout', '-qb', 'wip/me/topic');
  const { stderr } = await box.gbpFails('buildpackage', '--git-pbuilder', '--git-dist=DEP14', '--git-ignore-branch');
  expect(stderr).toContain('branch-not-dep14');
});

test("source format 1.0 is told to leave out git's files", async () => {
  const { box, commandLine } = chrootBox('base.cow');
  box.sh('git rm -q debian/source/format; git commit -qm "Use format 1.0"');
  expect(await commandLine('--git-pbuilder')).toMatch(/--debbuildopts\|'-i.*git.*' -I.git\|/);
});

test('--git-sbuild wins over a configured pbuilder, and gets the arguments', async () => {
  const { box } = chrootBox();
  const sbuild = standIn(box, 'sbuild');
  configure(box, 'pbuilder = True');
  await box.gbp('buildpackage', '--git-sbuild', '--git-arch=armhf', '--chroot-mode=unshare');
  expect(sbuild.args()).toEqual(['--arch=armhf', '--chroot-mode=unshare']);
  expect((await box.gbpFails('buildpackage', '--git-sbuild', '--git-pbuilder')).stderr).toContain('two-builders');
});

test('a gbp.conf that names git-pbuilder works without that script', async () => {
  const { box, commandLine } = chrootBox('base-trixie.cow');
  configure(box, 'builder = git-pbuilder -sa');
  bareMachine(box);
  box.env.DIST = 'trixie';
  expect(await commandLine('-b')).toContain('--debbuildopts|-sa -b|--|--basepath|CACHE/base-trixie.cow');
});

test.each([
  ['-us -uc -sa -j4 -A -kKEY', '--force-orig-source -j4 -A -kKEY'],
  ['-S -nc -d', '--source --no-arch-any --no-arch-all --no-clean-source --debbuildopt=-d'],
  ['--build=any,all --build=i386 -d trixie', '--no-source --arch-any --arch-all --build=i386 -d trixie'],
  ['-v -v1.0-1 -I.git -Pnocheck', '-v --debbuildopt=-v1.0-1 --dpkg-source-opt=-I.git --profiles=nocheck'],
  ['-j --no-tgz-check -a i386 --jobs=auto', '--debbuildopt=-j --host i386 --debbuildopt=--jobs=auto'],
  ['-j 4 --no-conf --pre-clean --jobs', '-j 4 --clean-source --debbuildopt=-j'],
  ['--debbuildopt -sa --lintian-opts -i', '--debbuildopt -sa --lintian-opts -i'],
])('%s reaches sbuild as %s', (given, translated) => {
  expect(translateArguments(given.split(' ')).join(' ')).toBe(translated);
});

test("sbuild's chroot is found under its other names, and a missing one is refused with the way to make it", async () => {
  const { box } = chrootBox();
  const sbuild = standIn(box, 'sbuild', 'echo "sbuild (Debian sbuild) 0.85.0 (04 January 2023)"');
  standIn(box, 'schroot', 'echo chroot:sid-i386-sbuild; echo source:trixie-i386');
  const options = ['buildpackage', '--git-sbuild', '--git-arch=i386'];
  await box.gbp(...options);
  expect(sbuild.args()).toEqual(['--chroot-mode=schroot', '--chroot=sid-i386-sbuild', '--arch=i386']);
  const { stderr } = await box.gbpFails(...options, '--git-dist=trixie');
  expect(stderr).toContain('gbp chroot create --sbuild --dist=trixie --arch=i386');
  expect(
    (
      await box.gbp(
        ...options,
        '--git-dist=trixie',
        '--git-prebuild=mkdir -p ~/.cache/sbuild; touch ~/.cache/sbuild/trixie.tar',
      )
    ).stderr,
  ).toContain('Unless a hook');
});

test('gbp chroot works on the chroot that a build would use', async () => {
  const { box } = chrootBox('base.cow');
  const cowbuilder = standIn(box, 'cowbuilder');
  standIn(box, 'sudo', 'exec env "$@"');
  const commandLine = async (...args: string[]) => {
    await box.gbp('chroot', ...args);
    return cowbuilder.args().join('|').replace(box.env.COWBUILDER_BASE!, 'CACHE');
  };
  expect(await commandLine('login', '--', '--save-after-login')).toBe(
    '--login|--basepath|CACHE/base.cow|--distribution|sid|--save-after-login',
  );
  expect((await box.gbpFails('chroot', 'create')).stderr).toContain('chroot-exists');
  expect((await box.gbpFails('chroot', 'destroy')).stderr).toContain('create, update or login');
  box.write('.git/gbp.conf', '[buildpackage]\ndist = trixie-backports\n');
  expect((await box.gbpFails('chroot', 'update')).stderr).toContain('chroot-missing');
  expect(await commandLine('create', '--git-arch=i386', '--mirror=file:/srv/debian')).toBe(
    '--create|--architecture|i386|--basepath|CACHE/base-trixie-backports-i386.cow|--distribution|trixie|' +
      '--othermirror|deb file:/srv/debian trixie-backports main|--mirror|file:/srv/debian',
  );
});

test("an update that writes apt's sources anew keeps the distribution, and the arguments may name the chroot", async () => {
  const { box } = chrootBox();
  const cowbuilder = standIn(box, 'cowbuilder');
  standIn(box, 'sudo', 'exec env "$@"');
  await box.gbp('chroot', 'update', '--dist=trixie', '--', '--override-config', '--basepath', '/mine');
  expect(cowbuilder.args().join(' ')).toBe('--update --distribution trixie --override-config --basepath /mine');
});

test("gbp chroot takes git-pbuilder's variables for sbuild too, and refuses a mirror that it cannot use", async () => {
  const { box } = chrootBox();
  Object.assign(box.env, { DIST: 'trixie', ARCH: 'armhf' });
  expect((await box.gbpFails('chroot', 'update', '--sbuild')).stderr).toContain('no chroot for trixie on armhf');
  expect((await box.gbpFails('chroot', 'update', '--sbuild', '--mirror=file:/srv')).stderr).toContain('--mirror');
});

test("a chroot that exists is built in, although its program is not on the user's PATH", async () => {
  const box = packageBox();
  box.write(`${box.root}/base.cow`, '');
  box.env.COWBUILDER_BASE = box.root;
  const pdebuild = standIn(box, 'pdebuild');
  await box.gbp('buildpackage', '--git-pbuilder');
  expect(pdebuild.args()).toContain('cowbuilder');
});
