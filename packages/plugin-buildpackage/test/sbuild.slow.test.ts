import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { chrootTarball } from '../../../test/support/chroot.ts';
import { packageBox } from './support.ts';

test(
  "a chroot is created, updated, entered and built in with the real tools, and the upload's target stays",
  { timeout: 2_400_000 },
  async () => {
    const cached = await chrootTarball();
    const box = packageBox();
    // The subordinate users of unshare mode must reach the tarball.
    chmodSync(box.root, 0o755);
    const target = ['--git-sbuild', '--git-dist=bookworm'];
    const build = [
      'buildpackage',
      ...target,
      '-us',
      '-uc',
      '-F',
      '-sa',
      '--no-lintian',
      '--no-apt-update',
      '--no-apt-distupgrade',
    ];
    expect((await box.gbpFails(...build)).stderr).toContain('gbp chroot create --sbuild --dist=bookworm');

    // Mmdebstrap starts from the cached chroot, which spares minutes.
    const mirror = box.sh(`tar -xOf ${cached} ./etc/apt/sources.list`).split(/\s+/)[1];
    const shortcut = [
      '--variant=custom',
      '--skip=update',
      '--skip=cleanup/apt/lists',
      `--setup-hook=tar-in ${cached} /`,
    ];
    await box.gbp('chroot', 'create', ...target, `--mirror=${mirror}`, '--', ...shortcut);
    await box.gbp('chroot', 'update', ...target);
    const shell = await box.run('gbp', ['chroot', 'login', ...target], { input: 'cat /etc/debian_version\n' });
    expect([shell.exitCode, shell.output]).toEqual([0, expect.stringMatching(/^12\./m)]);
    expect(box.sh('ls -A ~/.cache/sbuild')).toMatch(/^bookworm-\w+\.tar$/);

    await box.gbp(...build);
    const changes = box.sh('cat ../foo_1.0-1_*.changes');
    expect(changes).toContain('Distribution: unstable');
    expect(changes).toMatch(/foo_1.0.orig.tar.gz[^]*foo_1.0-1_all.deb/);
  },
);

test("login unpacks a compressed tarball, without the device files that only the machine's root can make", async () => {
  const box = packageBox();
  box.sh(`mkdir -p ~/.cache/sbuild
    tar -czf ~/.cache/sbuild/trixie.tar.gz --transform=s/null/extra/ -C / ./dev/null ./etc/debian_version`);
  // The tarball has no shell, so this hook ends the run.
  const look = '--setup-hook=cd "$1"; echo Found: $(ls -d dev/extra etc/debian_version chroot.tar); false';
  const { stderr } = await box.gbpFails('chroot', 'login', '--sbuild', '--dist=trixie', '--', look);
  expect(stderr).toContain('\nFound: etc/debian_version\n');
});
