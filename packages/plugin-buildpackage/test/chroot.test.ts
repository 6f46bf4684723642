import { expect, test } from 'vitest';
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
  expect(stderr).toMatch(/sudo cowbuilder --create --distribution trixie --basepath '.*\/base-trixie.cow'/);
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
  ['bookworm', 'base-bookworm.cow', 'bookworm'],
  ['ubuntu/noble', 'base-ubuntu_noble.cow', 'noble'],
])('DEP14 on the branch %s picks %s, and %s for sbuild', async (branch, chroot, suite) => {
  const { box, commandLine } = chrootBox(chroot);
  const sbuild = standIn(box, 'sbuild');
  box.git('checkout', '-qb', branch);
  const options = ['--git-dist=DEP14', '--git-ignore-branch'];
  expect(await commandLine('--git-pbuilder', ...options)).toContain(`--basepath|CACHE/${chroot}`);
  await box.gbp('buildpackage', '--git-sbuild', ...options);
  expect(sbuild.args()).toEqual([`--dist=${suite}`]);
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
