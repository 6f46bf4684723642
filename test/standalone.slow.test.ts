import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { enterJob, snapshot } from '../packages/plugin-workflow/test/snapshot/support.ts';
import { chrootTarball } from './support/chroot.ts';
import { bareSandbox, checkout, expectMainJob } from './support/install.ts';
import { commitChange, createPackage, sandbox } from './support/sandbox.ts';

const slow = { timeout: 1_800_000 };
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const output = (program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd: checkout, encoding: 'utf8' }).trim();
const arch = output('dpkg', '--print-architecture');
const packed = mkdtempSync(join(tmpdir(), 'gbp-test-'));
const debOf = (name: string) => `${packed}/gbp-ts-standalone_${version}_${name}.deb`;
const tarballOf = (name: string) => `${packed}/gbp-ts-${version}-linux-${name}.tar.gz`;

beforeAll(() => {
  output(process.execPath, 'scripts/declarations.js');
  output('sh', 'scripts/standalone.sh', '-o', packed);
}, slow.timeout);
afterAll(() => rmSync(packed, { recursive: true }));

test.for([
  ['amd64', '3e'],
  ['arm64', 'b7'],
])('the files for %s have its Node', ([name, machine]) => {
  const machineIn = (tar: string) =>
    output('sh', '-c', `${tar} 2>/dev/null | tar -xO --wildcards '*/runtime/node' 2>/dev/null | od -An -tx1 -j18 -N1`);
  expect(machineIn(`zcat ${tarballOf(name)}`)).toBe(machine);
  expect(machineIn(`dpkg-deb --fsys-tarfile ${debOf(name)}`)).toBe(machine);
  expect(output('dpkg-deb', '-f', debOf(name), 'Architecture')).toBe(name);
});

test("the tarball runs the main job with a TypeScript plugin, and never the system's Node", slow, async () => {
  const box = bareSandbox();
  box.write(`${box.bin}/node`, '#!/bin/sh\nexit 1\n', 0o755);
  box.sh(`mkdir -p ~/.local/bin ~/'my tools'; tar -xf ${tarballOf(arch)} -C ~/'my tools' --strip-components=1
    ln -s ~/'my tools'/bin/gbp-ts ~/.local/bin`);
  await expectMainJob(box);
});

test('the GitLab job makes a package in a chroot that has no Node', slow, async () => {
  const box = sandbox();
  createPackage(box);
  box.sh(`sed -i '/^Section/i Build-Depends: ed' debian/control; cp ${checkout}/examples/ci/gitlab-ci.yml .gitlab-ci.yml
    printf 'no-node:\\n  stage: .post\\n  script: [test -z "$(command -v node nodejs)"]\\n' >>.gitlab-ci.yml; git add .`);
  commitChange(box, 'Build in CI');
  enterJob(box);
  const root = `${box.root}/chroot`;
  const asRoot = (script: string) =>
    box.run('unshare', ['--map-auto', '--map-root-user', '--mount', 'sh', '-ec', script]);
  // The mounts have gone with their namespace by then.
  onTestFinished(async () => void (await asRoot(`rm -rf --one-file-system ${root}`)));
  const runner = relative(
    checkout,
    createRequire(join(checkout, 'packages/plugin-modules/')).resolve('gitlab-ci-local/src/index.js'),
  );
  // The runner's own Node lies on no PATH, and the chroot stands for the job's image.
  const inside = `apt-get install -qy --no-install-recommends rsync; cd /job
    /runner/node /runner/checkout/${runner} --force-shell-executor --shell-isolation --variable GBP_TS_DEB=file:///runner/gbp-ts.deb`;
  box.write(`${box.root}/inside`, inside);
  const { exitCode, output: said } = await asRoot(`mkdir ${root}; cd ${root}
    tar -xf ${await chrootTarball()} --exclude='./dev/*'; mkdir -p runner/checkout
    cp ${process.execPath} ${box.root}/inside runner; cp ${debOf(arch)} runner/gbp-ts.deb; cp -r ${box.cwd} job
    mount --rbind /dev dev; mount --rbind /proc proc; mount --bind -o ro ${checkout} runner/checkout
    PATH=/usr/sbin:/usr/bin HOME=/root chroot . sh -e /runner/inside`);
  expect(exitCode, said).toBe(0);
  expect(box.sh(`dpkg-deb -f ${root}/job/packages/*.deb Version`)).toMatch(/^1\.0-1after.*~deb12$/);
  expect(box.sh(`grep -x -A2 'Package: ed' ${root}/var/lib/apt/extended_states`)).toContain('Auto-Installed: 1');
  expect(box.sh(`ls -A ${root}/tmp`)).toBe('gbp-ts.deb');
});

test("the GitHub workflow's command makes the files that it keeps", async () => {
  const { steps } = parse(readFileSync(join(checkout, 'examples/ci/github-workflow.yml'), 'utf8')).jobs.snapshot;
  const box = sandbox();
  createPackage(box);
  enterJob(box);
  box.sh(`tar -xf ${tarballOf(arch)} -C ~ --strip-components=1; PATH=~/bin:$PATH; ${steps.at(-2).run}`);
  expect(box.sh(`ls ${steps.at(-1).with.path}`)).toMatch(/~ubuntu24\.04_all\.deb/);
});

test('sbuild builds a checkout with no orig for each distribution', slow, async () => {
  const box = sandbox();
  createPackage(box);
  enterJob(box);
  box.sh(`chmod 755 ${box.root}`);
  const chroot = ['--chroot-mode=unshare', `--chroot=${await chrootTarball()}`];
  const quick = ['--no-run-lintian', '--no-apt-update', '--no-apt-distupgrade'];
  const { builds, names } = await snapshot(box, '--sbuild', '--dist=bullseye', '--dist=bookworm', ...chroot, ...quick);
  expect(builds.map(({ distribution }) => distribution)).toEqual(['bullseye', 'bookworm']);
  expect(names.filter((name) => !/\.(build|buildinfo|changes)$/.test(name))).toEqual([
    expect.stringMatching(/^foo_1\.0-1after.*~deb11_all\.deb$/),
    expect.stringMatching(/^foo_1\.0-1after.*~deb12_all\.deb$/),
  ]);
});
