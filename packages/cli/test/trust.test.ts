import { expect, test } from 'vitest';
import { createPackage, sandbox } from '../../../test/support/sandbox.ts';
import { contentOf } from '../src/plugins/content.ts';

/** A repository that names a plugin, which leaves `../ran` whenever it is loaded. */
function strangersRepository(specifier = './debian/acme.ts', imports = "import './lib/word.ts';") {
  const box = sandbox();
  createPackage(box);
  box.write(
    'debian/acme.ts',
    `import { writeFileSync } from 'node:fs';\n${imports}\nwriteFileSync('${box.path('../ran')}', '');
    export default { name: 'acme', apiVersion: 1, commands: { acme: { summary: 'Greet the team', rewriteArguments: (args) => args,
      options: { word: { type: 'string', default: 'hello; "x"', description: 'What to say' } },
      run: ({ log, options }) => log.print(options.word) } } };`,
  );
  box.write('debian/lib/word.ts', "import 'helper';");
  box.write('node_modules/helper/package.json', '{ "dependencies": { "deep": "1" } }');
  box.write('node_modules/helper/index.js', "require('de' + 'ep');");
  box.write('node_modules/deep/index.js', '');
  box.write('debian/gbp.conf', `[DEFAULT]\nplugins = ${specifier}\n`);
  box.sh('git add .; git commit -qm Configure');
  return box;
}

test('commands refuse until the content is trusted, in this clone or any other', async () => {
  const box = strangersRepository();
  const before = box.snapshot();
  expect((await box.gbpFails('dch')).stderr).toMatch(/debian\/gbp\.conf:2: .*'gbp plugin trust'/s);
  expect((await box.gbp('plugin', 'trust', '--dry-run')).stdout).toContain('debian/lib/word.ts');
  await box.gbpFails('acme');
  expect([box.exists('../ran'), box.snapshot()]).toEqual([false, before]);

  await box.gbp('plugin', 'trust');
  box.sh('git clone -q . ../copy');
  box.cd('../copy/src');
  expect((await box.gbp('acme')).output).toBe('hello; "x"\n');
  await box.gbp('plugin', 'trust', '--revoke', './debian/acme.ts');
  await box.gbpFails('acme');
});

test.each([
  'debian/acme.ts',
  'debian/lib/word.ts',
  'node_modules/helper/index.js',
  'node_modules/helper/new.js',
  'node_modules/deep/index.js',
  'debian/node_modules/helper/index.js',
])('a change to %s needs trust again', async (path) => {
  const box = strangersRepository();
  await box.gbp('plugin', 'trust');
  box.sh(`rm ../ran; mkdir -p $(dirname ${path}); echo '// changed' >>${path}`);
  expect((await box.gbpFails('acme')).stderr).toContain('plugin-not-trusted');
  expect(box.exists('../ran')).toBe(false);
});

test.each([
  "await import('./lib/' + 'late.cjs');",
  "import { createRequire } from 'node:module'; createRequire(import.meta.url)('./lib/' + 'late.cjs');",
])('a file that is found only at run time is refused, unless its directory is the plugin: %s', async (imports) => {
  const box = strangersRepository('./debian/acme.ts', imports);
  box.write('debian/lib/late.cjs', "require('fs').writeFileSync('late', '')");
  await box.gbp('plugin', 'trust');
  expect((await box.gbpFails('acme')).stderr).toContain('late.cjs, which was not trusted');
  expect(box.exists('late')).toBe(false);

  box.sh('mv debian/acme.ts debian/index.ts; sed -i s,/acme.ts,, debian/gbp.conf');
  await box.gbp('plugin', 'trust');
  await box.gbp('acme');
  expect(box.exists('late')).toBe(true);
});

test('help, config, completion and clone run nothing that a repository names, trusted or not', async () => {
  const box = strangersRepository();
  const look = async () => {
    const lines = ['help', 'dch --help', 'config dch.color', 'completion candidates -- a', 'man', '--version'];
    const outcomes = await Promise.all(lines.map((line) => box.gbp(...line.split(' '))));
    box.sh('gbp clone . ../copy; rm -r ../copy');
    expect(box.exists('../ran')).toBe(false);
    return outcomes.map(({ stdout }) => stdout).join('');
  };
  expect(await look()).not.toContain('Greet the team');
  expect((await box.gbp('plugin', 'list')).stdout).toContain('./debian/acme.ts (untrusted)');
  expect(box.exists('../ran')).toBe(false);

  await box.gbp('plugin', 'trust');
  box.sh('rm ../ran');
  expect((await box.gbp('acme', '--help')).stdout).toContain('What to say');
  expect((await box.gbp('config', 'acme.word')).output).toBe('hello; "x"\n');
  expect(await look()).toContain('Greet the team');
});

test('CI grants trust by digest, or to all', async () => {
  const box = strangersRepository();
  const [digest] = /[\da-f]{64}/.exec((await box.gbp('plugin', 'trust', '--dry-run')).stdout) ?? [];
  const status = async (granted: string) =>
    (await box.run('gbp', ['acme'], { env: { GBP_TRUST_PLUGINS: granted } })).exitCode;
  expect([await status('0123'), await status(`0123,${digest}`)]).toEqual([1, 0]);
  box.sh("echo '// changed' >>debian/acme.ts");
  expect([await status(String(digest)), await status('all')]).toEqual([1, 0]);
});

test('GBP_SAFE goes on without even a trusted plugin', async () => {
  const box = strangersRepository();
  await box.gbp('plugin', 'trust');
  box.sh('rm ../ran');
  box.env.GBP_SAFE = '1';
  expect((await box.gbp('dch', '--dry-run')).stderr).toContain("ignoring the plugin './debian/acme.ts': GBP_SAFE");
  expect(box.exists('../ran')).toBe(false);
});

test('what the user names needs no trust, even where the repository names it too', async () => {
  const box = strangersRepository();
  box.write('.git/gbp.conf', '[DEFAULT]\nplugins = debian/acme.ts\n');
  await box.gbp('acme');
  expect(box.exists('../ran')).toBe(true);
});

test('a record has a format, and one of another format grants nothing', async () => {
  const box = strangersRepository();
  await box.gbp('plugin', 'trust');
  box.sh(
    'grep -qx format=1 ~/.local/share/gbp-ts/trusted/*; sed -i s/format=1/format=2/ ~/.local/share/gbp-ts/trusted/*',
  );
  expect((await box.gbpFails('acme')).stderr).toContain('not a trust record of format 1');
  await box.gbp('plugin', 'trust');
  await box.gbp('acme');
});

test.each([
  ['the checkout', 'link/foo/debian/gbp.conf'],
  ['the file', 'link.conf'],
  ['a tracked link out of the checkout', 'link/foo/out/gbp.conf'],
])("a link to %s does not make its gbp.conf the user's own", async (_what, path) => {
  const box = strangersRepository();
  box.sh(`mkdir ../other; cp debian/gbp.conf ../other; ln -s ../other out
    ln -s ${box.path('..')} ${box.root}/link; ln -s ${box.path('debian/gbp.conf')} ${box.root}/link.conf`);
  box.env.GBP_CONF_FILES = `${box.root}/${path}`;
  expect((await box.gbp('--help')).stderr).toContain('[plugin-not-trusted]');
  expect(box.exists('../ran')).toBe(false);
});

test(".git/gbp.conf stays the user's own behind a link", async () => {
  const box = strangersRepository();
  box.sh(`ln -s ${box.cwd} ../link; printf '[DEFAULT]\\nplugins = %s\\n' "$PWD/debian/acme.ts" >.git/gbp.conf`);
  box.env.GBP_CONF_FILES = box.path('../link/.git/gbp.conf');
  expect((await box.gbp('acme')).stdout).toContain('hello');
});

test.each([
  ['a file', 'index.js', 'ln -sfn $TO/index.js used.js', './used.js'],
  ['a directory', 'index.js', 'ln -sfn $TO used', './used/index.js'],
  ['a package', 'index.js', 'mkdir -p node_modules; ln -sfn ../$TO node_modules/used', 'used'],
  ['a file that is loaded by a computed name', '.', 'ln -sfn $TO/index.js used.js', './a/index.js'],
])('the digest follows the target of a link to %s', (_what, named, link, specifier) => {
  const box = sandbox();
  for (const name of ['a', 'b']) box.write(`${name}/index.js`, `// ${name}`);
  box.write('index.js', `import '${specifier}'; // from './a/index.js' or from './b/index.js'`);
  const [first, second] = ['a', 'b'].map((target) => {
    box.sh(`TO=${target}; ${link}`);
    return contentOf({ entry: box.path('index.js'), directory: named === '.' ? box.cwd : undefined });
  });
  expect(second.files).toEqual(first.files);
  expect(second.digest).not.toBe(first.digest);
});
