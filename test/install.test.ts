import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { bareSandbox, checkout, commitCheckout, expectMainJob, npmEnvironment, runAsUser } from './support/install.ts';
import { sandbox } from './support/sandbox.ts';

const slow = 900_000;

describe('the tarballs from npm pack', () => {
  beforeAll(() => void execFileSync(process.execPath, ['scripts/declarations.js'], { cwd: checkout }), slow);

  async function installed() {
    const box = bareSandbox();
    execFileSync('npm', ['pack', '--workspaces', '--silent', '--pack-destination', box.cwd], { cwd: checkout });
    await runAsUser(
      box,
      `npm install --offline --prefix ~/gbp-ts ./*.tgz
      mkdir -p ~/.local/bin; ln -s ~/gbp-ts/node_modules/.bin/gbp-ts ~/.local/bin`,
    );
    return box;
  }

  test('run the main job, after one plugin is upgraded alone', { timeout: slow }, async () => {
    const box = await installed();
    const others =
      "find ~/gbp-ts/node_modules/@gbp-ts -name plugin-dch -prune -o -type f -printf '%p %i %T@\\n' | sort";
    const before = box.sh(others);
    const listed = await runAsUser(
      box,
      `tar -xf gbp-ts-plugin-dch-*.tgz; (cd package; npm version --silent patch; npm pack --silent) >&2
      npm install --offline --prefix ~/gbp-ts ./package/*.tgz >&2; gbp-ts plugin list`,
    );
    expect(listed).toContain(`\ndch ${JSON.parse(box.read('package/package.json')).version}\n`);
    expect(box.sh(others)).toBe(before);
    await expectMainJob(box);

    box.sh('echo \'throw new Error("boom")\' >~/gbp-ts/node_modules/@gbp-ts/plugin-pq/dist/index.cjs');
    expect(box.sh('gbp-ts dch --help 2>&1')).toMatch(/'@gbp-ts\/plugin-pq' did not load: boom.*Usage: gbp dch/s);
  });

  test('give a new plugin, and the examples, their types', { timeout: slow }, async () => {
    const box = await installed();
    box.sh(`gbp-ts plugin new acme; for example in '${checkout}'/examples/plugins/*/; do
      cp -r "$example/src" "acme/src/$(basename "$example")"; done`);
    const options = { cwd: 'acme', env: npmEnvironment() };
    const { exitCode, output } = await box.run('sh', ['-ec', 'npm install; npm run typecheck; npm test'], options);
    expect(exitCode, output).toBe(0);
  });
});

test.each([
  { flag: '--no-global', bin: 'node_modules/.bin' },
  { flag: '--global', bin: 'bin' },
])('npm install $flag git+file:// runs the main job', { timeout: slow }, async ({ flag, bin }) => {
  const box = bareSandbox();
  commitCheckout(box);
  const args = ['install', flag, '--prefix', `${box.home}/gbp-ts`, `git+file://${box.path('gbp-ts')}`];
  const { exitCode, output } = await box.run('npm', args, { env: npmEnvironment() });
  expect(exitCode, output).toBe(0);
  box.sh(`rm -rf gbp-ts; mkdir -p ~/.local/bin; ln -s ~/gbp-ts/${bin}/gbp-ts ~/.local/bin`);
  await expectMainJob(box);
});

test('gbp-ts builds its own .deb, which installs beside git-buildpackage', { timeout: slow }, async () => {
  const builder = sandbox();
  commitCheckout(builder);
  const withModules = `--git-prebuild=cp -a '${checkout}/node_modules' .`;
  const built = await builder.run('gbp', ['buildpackage', withModules, '-b', '-us', '-uc', '-d'], { cwd: 'gbp-ts' });
  expect(built.exitCode, built.output).toBe(0);

  // A root directory of our own, in which dpkg knows the files of Debian's package.
  const box = bareSandbox();
  box.sh(`mkdir -p system/var/lib/dpkg/{info,updates}; cd system/var/lib/dpkg
    dpkg -s git-buildpackage >status; cp /var/lib/dpkg/info/git-buildpackage.list info
    cp ${builder.path('build-area')}/gbp-ts_*_all.deb ${box.cwd}`);
  const system = box.path('system');
  await runAsUser(box, `PATH=$PATH:/usr/sbin:/sbin dpkg --root=${system} --force-not-root,depends -i gbp-ts_*.deb`);
  expect(box.sh(`dpkg-query --root=${system} -Wf '\${Package} \${db:Status-Status}\\n'`).split('\n')).toEqual([
    'gbp-ts installed',
    'git-buildpackage installed',
  ]);
  expect(box.sh(`man -M ${system}/usr/share/man gbp-ts dch`)).toContain('--snapshot');
  for (const script of ['bash-completion/completions/gbp-ts', 'zsh/vendor-completions/_gbp-ts']) {
    expect(box.read(`system/usr/share/${script}`)).toContain('gbp-ts completion candidates');
  }
  box.env.PATH = `${system}/usr/bin:${box.env.PATH}`;
  await expectMainJob(box);
});
