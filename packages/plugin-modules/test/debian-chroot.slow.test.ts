import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { chrootTarball } from '../../../test/support/chroot.ts';
import { debianSite, putPackage } from './support/debian.ts';
import type { Site } from './support/site.ts';

/** The packages need nothing from Debian's archive, and reading its lists would take most of each build's time. */
const withoutArchive = "'--chroot-setup-commands=rm -f /etc/apt/sources.list /var/lib/apt/lists/*_*'";
const timeout = 40 * 60_000;
const sbuildArgs = async () =>
  `--chroot-mode=unshare --chroot=${await chrootTarball()} --no-run-lintian --no-apt-update --no-apt-distupgrade`;

/** Makes the first binary package from `debian/out`, and any other as an empty one. */
const rules = (compile: string, first: string, ...others: string[]) => `#!/usr/bin/make -f
clean build build-arch build-indep binary-indep:
binary binary-arch:
	mkdir -p debian/out/DEBIAN debian/out/usr/lib debian/out/usr/bin
	${compile}
	dpkg-shlibdeps $$(find debian/out/usr -type f)
	dpkg-gencontrol -p${first} -Pdebian/out && dpkg-deb -Zgzip --root-owner-group -b debian/out ..
	${others.map((name) => `dpkg-gencontrol -p${name} -Pdebian/dev && dpkg-deb -Zgzip --root-owner-group -b debian/dev ..`).join('')}
`;

function putLibrary(made: Site, name: string, code: string, uses?: string) {
  const file = `lib${name}.so.1`;
  const compile = [
    `gcc -shared -fPIC -Wl,-soname,${file} -o debian/out/usr/lib/${file} code.c ${uses ? `-l${uses}` : ''}`,
    `echo lib${name} 1 lib${name}1 >debian/out/DEBIAN/shlibs`,
    `mkdir -p debian/dev/DEBIAN debian/dev/usr/lib && ln -s ${file} debian/dev/usr/lib/lib${name}.so`,
  ];
  putPackage(made, name, {
    buildDepends: uses && `lib${uses}-dev (>= 1.0)`,
    binaries: {
      [`lib${name}1`]: 'Depends: ${shlibs:Depends}',
      [`lib${name}-dev`]: `Depends: lib${name}1 (= \${binary:Version})`,
    },
    files: { 'code.c': code, 'debian/rules': rules(compile.join(' && '), `lib${name}1`, `lib${name}-dev`) },
  });
}

const side = (name: string, more: number) => `int base(void);\nint ${name}(void) { return base() + ${more}; }\n`;

function openSite(paths: Record<string, string>) {
  const made = debianSite(paths);
  // The builders' own users must reach the sources and the repository.
  chmodSync(made.box.root, 0o755);
  made.box.env.TMPDIR = '/var/tmp';
  putLibrary(made, 'base', 'int base(void) { return 100; }\n');
  putLibrary(made, 'left', side('left', 1), 'base');
  return made;
}

test(
  'a diamond is built in sbuild, built again in part by hand and by a pipeline, and installed with apt-get',
  { timeout },
  async () => {
    const tarball = await chrootTarball();
    const made = openSite({
      builder: 'sbuild',
      builderargs: `${await sbuildArgs()} ${withoutArchive}`,
      publish_to: 'apt $BOX/apt sign=no',
    });
    const { box, json } = made;
    putLibrary(made, 'right', side('right', 2), 'base');
    putPackage(made, 'app', {
      buildDepends: 'libleft-dev, libright-dev',
      binaries: { app: 'Depends: ${shlibs:Depends}' },
      files: {
        'code.c':
          '#include <stdio.h>\nint left(void), right(void);\nint main(void) { printf("%d %d", left(), right()); }\n',
        'debian/rules': rules('gcc -o debian/out/usr/bin/app code.c -lleft -lright', 'app'),
      },
    });
    const release = async () => {
      const { modules } = await json('release', '--all', '--name=Plum', '--jobs=2');
      return modules.filter(({ built }) => built).map(({ module, version }) => `${module} ${version}`);
    };

    expect(await release()).toEqual(['base 1.0', 'left 1.0', 'right 1.0', 'app 1.0']);
    putLibrary(made, 'left', side('left', 10), 'base');
    expect((await release()).join()).toMatch(/^left 1\.0\+build\d{14},app 1\.0\+build\d{14}$/);

    putLibrary(made, 'right', side('right', 20), 'base');
    box.write('ci/.gitlab-ci.yml', (await box.gbp('module', 'graph', 'app', '--format=gitlab-ci')).stdout);
    box.sh('cd ci; git init -q; git add .; git commit -qm Start');
    const runner = createRequire(import.meta.url).resolve('gitlab-ci-local/src/index.js');
    const pipeline = await box.run(process.execPath, [runner, '--shell-isolation'], { cwd: 'ci' });
    expect(pipeline.exitCode, pipeline.output).toBe(0);
    expect(box.sh('for m in base left right app; do ls repo/debian/$m | wc -l; done | xargs')).toBe('1 2 2 3');

    const install = `mkdir root && tar -xf ${tarball} -C root --exclude=./dev/* && cp -r apt root/srv/ && chmod -R a+rX root/srv
    echo 'deb [trusted=yes] file:/srv/apt stable main' >root/etc/apt/sources.list && touch root/dev/null && chmod 666 root/dev/null
    PATH=$PATH:/usr/sbin chroot root sh -ec 'apt-get -qq update; apt-get -qq install app >&2; app'; rm -rf root`;
    const installed = await box.run('unshare', ['--map-auto', '--map-root-user', 'sh', '-ec', install]);
    expect(installed.stdout, installed.output).toBe('110 120');
  },
);

test("in sbuild, a package built before wins over the archive's higher libbase1", { timeout }, async () => {
  const { box } = openSite({ builder: 'sbuild', builderargs: await sbuildArgs() });
  await box.gbp('module', 'integrate', 'left');
  expect(box.sh('cat repo/debian/left/*/*.buildinfo')).toContain('libbase1 (= 1.0)');
});

test(
  "in pbuilder, a build sees the packages built before it, and the user's own hooks still run",
  { timeout },
  async () => {
    const { box, json } = openSite({ builder: 'pbuilder', dist: 'bookworm' });
    box.write(`${box.root}/hooks/D10own`, '#!/bin/sh\necho The own hook ran\n', 0o755);
    const settings = [
      'COMPRESSPROG=cat',
      'APTCACHE=',
      `BUILDPLACE=${box.root}/build`,
      `HOOKDIR=${box.root}/hooks`,
      'USEDEVPTS=no',
    ];
    const resolver = 'PBUILDERSATISFYDEPENDSCMD=/usr/lib/pbuilder/pbuilder-satisfydepends-apt';
    box.write(`${box.home}/.pbuilderrc`, [...settings, resolver, 'PBUILDERROOTCMD=', ''].join('\n'));
    box.sh(`mkdir ${box.root}/build; ln -s ${await chrootTarball()} base-bookworm.tgz`);
    box.env.PBUILDER_BASE = box.cwd;

    // Debian's archive has a libbase1 of a higher version, which must not win.
    const { output } = await box.gbp('module', 'integrate', 'left');

    expect(output).toContain('The own hook ran');
    expect(box.sh('dpkg-deb -f repo/debian/left/*/libleft1_*.deb Depends')).toContain('libbase1');
    expect((await json('show', 'left')).version).toBe('1.0');
  },
);
