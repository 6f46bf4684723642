import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { makeCertificate } from './support/certificate.ts';
import { serve } from './support/http.ts';
import { bareSandbox, checkout, commitCheckout, expectMainJob, npmEnvironment, runAsUser } from './support/install.ts';
import { createTarball, sandbox, type Sandbox } from './support/sandbox.ts';

const slow = 900_000;

/** The installed manual has its API reference, nothing that is meant for the tests, and no link that leads nowhere. */
function expectManual(box: Sandbox, directory: string) {
  expect(box.read(`${directory}/docs/api/core.md`)).toMatch(
    /### Plugin\n[^]*All that a command or listener works with/,
  );
  for (const page of box.sh(`find ${directory}/README.md ${directory}/docs -name '*.md'`).split('\n')) {
    const prose = box.read(page).replace(/^```[^]*?^```|`[^`\n]*`/gm, '');
    const links = [...prose.matchAll(/\]\((?!\w+:)([^)#]+)/g)].map(([, link]) => link);
    expect(prose, page).not.toContain('<!--');
    expect(
      links.filter((link) => !box.exists(`${page}/../${link}`)),
      page,
    ).toEqual([]);
  }
}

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
    expect(box.sh('gbp-ts dch --help 2>&1')).toMatch(/'@gbp-ts\/plugin-pq' did not load: boom.*Usage: gbp-ts dch/s);
  });

  test('run the main job, a TypeScript plugin and a download under the newest Node', { timeout: slow }, async () => {
    const box = await installed();
    const env = { ...npmEnvironment(), npm_config_prefer_offline: 'false' };
    const fetched = await box.run('npm', ['install', '--prefix', `${box.home}/node`, 'node@latest'], { env });
    expect(fetched.exitCode, fetched.output).toBe(0);
    box.env.PATH = `${box.home}/node/node_modules/.bin:${box.env.PATH}`;
    expect(Number(box.sh('node -p "parseInt(process.versions.node)"'))).toBeGreaterThanOrEqual(24);
    await expectMainJob(box);

    const tarball = readFileSync(createTarball(box, '1.2'));
    const certificate = makeCertificate(box);
    const site = await serve(
      ({ url }, response) => response.writeHead(url.endsWith('.gz') ? 200 : 404).end(tarball),
      certificate,
    );
    box.env.NODE_EXTRA_CA_CERTS = certificate.path;
    const downloaded = await box.run('gbp-ts', ['import-orig', '--no-interactive', `${site}/foo-1.2.tar.gz`]);
    expect(downloaded).toMatchObject({ exitCode: 0, stderr: expect.not.stringContaining('(node:') });
    expect(box.git('tag')).toContain('upstream/1.2');
    expect(box.sh('find ~/.cache/gbp-ts -type f')).not.toBe('');
  });

  test('list what they bundle, and load old plugins under any later version', { timeout: slow }, async () => {
    const box = await installed();
    const packages = `${box.home}/gbp-ts/node_modules/@gbp-ts`;
    expect(JSON.parse(box.read(`${packages}/core/dist/bundled.cdx.json`)).components).toContainEqual(
      expect.objectContaining({
        name: 'execa',
        version: expect.stringMatching(/^\d/),
        licenses: [{ expression: 'MIT' }],
      }),
    );
    const peerDependencies = { '@gbp-ts/core': '^0.1.0', '@gbp-ts/plugin-dch': '^0.1.1' };
    box.write('old/package.json', JSON.stringify({ peerDependencies }));
    box.write('old/index.js', "exports.plugin = { name: 'old', apiVersion: 1 };");
    box.usePlugin(box.path('old'));
    for (const version of ['0.2.0', '1.0.0']) {
      box.sh(`sed -i 's/"version": .*/"version": "${version}",/' ${packages}/*/package.json`);
      expect(box.sh('gbp-ts plugin list')).toMatch(new RegExp(`^dch ${version}$[^]*^old$`, 'm'));
    }
  });

  test('give a new plugin, and the examples, their types', { timeout: slow }, async () => {
    const box = await installed();
    box.sh(`gbp-ts plugin new acme; for example in '${checkout}'/examples/plugins/*/; do
      cp -r "$example/src" "acme/src/$(basename "$example")"; done
      cp '${checkout}/test/support/typed-plugin.ts' acme/src`);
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
  expectManual(box, `${box.home}/gbp-ts/${flag === '--global' ? 'lib/' : ''}node_modules/gbp-ts`);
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
  expectManual(box, `${system}/usr/share/doc/gbp-ts`);
  expect(box.read('system/usr/share/doc/gbp-ts/copyright')).toContain('Files: node_modules/execa/*');
  box.env.PATH = `${system}/usr/bin:${box.env.PATH}`;
  await expectMainJob(box);
});
