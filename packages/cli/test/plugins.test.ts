import { describe, expect, test } from 'vitest';
import { createPackage, sandbox, type Sandbox } from '../../../test/support/sandbox.ts';

const helloPlugin = (name = 'acme', body = "log.print('hello')") =>
  `{ name: '${name}', apiVersion: 1, commands: { ${name}: { summary: 'Greet', run: ({ log }) => { ${body} } } } }`;

function withPlugin(file: string, content: string) {
  const box = sandbox();
  box.write(`${box.home}/${file}`, content);
  box.usePlugin(`./${file}`);
  return box;
}

function writePackage(box: Sandbox, directory: string, manifest: object = {}) {
  const exports = { '.': { types: './none.d.ts', import: './lib/main.js' } };
  box.write(`${directory}/package.json`, JSON.stringify({ version: '2.3.4', type: 'module', exports, ...manifest }));
  box.write(`${directory}/lib/main.js`, `export default ${helloPlugin()};`);
}

describe('loading', () => {
  test.each([
    ['a.mjs', `await 0; export default ${helloPlugin()};`],
    ['a.js', `export const plugin = ${helloPlugin()};`],
    ['a.js', `module.exports = ${helloPlugin()};`],
    ['a.cjs', `exports.default = ${helloPlugin()};`],
    ['é b.ts', `\uFEFFimport type { Plugin } from 'absent';\r\nexport default ${helloPlugin()} satisfies Plugin;`],
  ])('%s: %s', async (file, content) => {
    expect(await withPlugin(file, content).gbp('acme')).toMatchObject({ output: 'hello\n' });
  });

  test("TypeScript imports its neighbours, and the host's core without node_modules", async () => {
    const body = "throw new GbpError('mine', `${Level.High} ${compareVersions('2', '10') < 0}`, 'Fix it.')";
    const imports = "import { GbpError } from '@gbp-ts/core'; import { compareVersions, Level } from './b.js';";
    const box = withPlugin('a.ts', `${imports} export default ${helloPlugin('acme', body)};`);
    box.write(`${box.home}/b.ts`, "export * from '@gbp-ts/core/version'; export enum Level { High = 3 }");
    expect((await box.gbpFails('acme')).stderr).toBe('gbp:error: 3 true\n  Fix it. [mine]\n');
  });

  test("CommonJS requires the host's core", async () => {
    const body = "throw new (require('@gbp-ts/core').GbpError)('mine', 'No', 'Fix it.')";
    const box = withPlugin('a.cjs', `module.exports = ${helloPlugin('acme', body)};`);
    expect((await box.gbpFails('acme')).stderr).toContain('[mine]');
  });

  test.each(['node_modules', '.local/lib/node_modules'])('an npm package in ~/%s', async (place) => {
    const box = sandbox();
    writePackage(box, `${box.home}/${place}/@acme/gbp`, { peerDependencies: { '@gbp-ts/core': '>=0.1' } });
    box.usePlugin('@acme/gbp');
    expect((await box.gbp('acme')).stdout).toBe('hello\n');
    expect((await box.gbp('plugin', 'list')).stdout).toMatch(
      /^acme 2\.3\.4\n.*main\.js \(.*conf:2\)\n {2}commands: acme/m,
    );
  });

  test("the user's package is never taken from the repository", async () => {
    const box = sandbox();
    createPackage(box);
    writePackage(box, 'node_modules/acme');
    box.usePlugin('acme');
    expect((await box.gbpFails('acme')).stderr).toMatch(/conf:2: cannot find the plugin 'acme'/);
  });

  test("the files add up, and a command's section loads for that command alone", async () => {
    const box = withPlugin('a.mjs', `export default ${helloPlugin('one')};`);
    createPackage(box);
    for (const name of ['two', 'three']) box.write(`${name}.mjs`, `export default ${helloPlugin(name)};`);
    box.write(
      '.git/gbp.conf',
      "[DEFAULT]\nplugins = ['./two.mjs']\n  \n[three]\nplugins = ./three.mjs,\n ./two.mjs\n[dch]\nplugins = no",
    );
    box.cd('src');
    for (const name of ['one', 'two', 'three']) expect((await box.gbp(name)).output).toBe('hello\n');
  });

  test("a plugin adds an option to another's command, and listeners run in their declared order", async () => {
    const emitter = `export default { name: 'base', apiVersion: 1, hooks: { 'base:go': (_, { log }) => log.print('base') },
      commands: { base: { summary: 'Emit', run: (context) => context.emit('base:go', {}) } } };`;
    const box = withPlugin('base.mjs', emitter);
    box.write(
      `${box.home}/first.mjs`,
      `export default { name: 'first', apiVersion: 1, options: { word: { type: 'string', description: 'What to say' } },
        hooks: { 'base:go': { before: ['base'], run: (_, { log, options }) => log.print(options.word) } } };`,
    );
    box.usePlugin('./first.mjs');
    expect((await box.gbp('base', '--word=early')).stdout).toBe('early\nbase\n');
    expect((await box.gbp('base', '--help')).stdout).toContain('What to say');
  });
});

describe('a plugin that is wrong is named, and gbp still explains itself', () => {
  const option = (name: string, more = '') =>
    `options: { ${name}: { type: 'boolean', description: 'X', commands: ['config'], ${more} } }`;
  test.each([
    ["export default { name: 'acme', apiVersion: 99 };", /'acme' has apiVersion 99.*plugin-api-version/s],
    ["throw new Error('boom');", /'\.\/a\.ts' failed to load: boom/],
    ['export default {{;', /'\.\/a\.ts' failed to load: .*a\.ts: .*\(1:18\)/],
    ["import 'absent';", /'\.\/a\.ts' failed to load: .*'absent'/],
    ['export const other = 1;', /'\.\/a\.ts' is not well formed: it exports no object/],
    ["export default { name: 'acme', apiVersion: 1, hook: {} };", /'hook' should be 'hooks'/],
    ["export default { name: 'acme', apiVersion: 1, commands: { x: {} } };", /command 'x' needs a run function/],
    ["export default { name: 'dch', apiVersion: 1 };", /conf:2: .*'dch' both claim that name/],
    [`export default { ...${helloPlugin('config')}, name: 'acme' };`, /'cli' and 'acme' both claim the command/],
    [`export default { name: 'acme', apiVersion: 1, ${option('verbose')} };`, /'acme' both claim the option/],
    [`export default { name: 'acme', apiVersion: 1, ${option('x', "short: 'v'")} };`, /claim the option 'verbose'/],
  ])('%s', async (content, message) => {
    const box = withPlugin('a.ts', content);
    expect((await box.gbpFails('dch')).stderr).toMatch(message);
    expect((await box.gbp('config', '--help')).stderr).toMatch(message);
  });

  test('--version, help and gbp plugin work', async () => {
    const box = withPlugin('a.mjs', "throw 'boom';");
    expect((await box.gbp('--version')).stderr).toBe('');
    expect((await box.gbp('help')).stdout).toContain('Commands:');
    const listed = JSON.parse((await box.gbp('plugin', 'list', '--json')).stdout);
    expect(listed).toContainEqual(expect.objectContaining({ name: './a.mjs', state: 'failed' }));
    expect(listed).toContainEqual(expect.objectContaining({ name: 'dch', origin: 'built-in', state: 'loaded' }));
  });

  test('another core range is refused before any of its code runs', async () => {
    const box = sandbox();
    writePackage(box, 'acme', { peerDependencies: { '@gbp-ts/core': '^99.0.0' } });
    box.write('acme/lib/main.js', 'process.exit(0);');
    box.usePlugin(box.path('acme'));
    expect((await box.gbpFails('acme')).stderr).toMatch(/acme' needs @gbp-ts\/core \^99\.0\.0, and this gbp has \d/);
  });

  test('a command that throws', async () => {
    const box = withPlugin('a.mjs', `export default ${helloPlugin('acme', 'null.x')};`);
    expect((await box.gbpFails('acme')).stderr).toContain("The plugin 'acme' failed in 'gbp acme'");
  });

  test('a plugin that never finishes loading is no success', async () => {
    const box = withPlugin('a.mjs', 'await new Promise(() => {});');
    expect((await box.gbpFails('dch')).stderr).toContain(
      "'./a.mjs' failed to load: it waits for something that never happens",
    );
  });

  test.each(["() => { throw new Error('boom'); }", '() => new Promise(() => {})'])(
    'a listener: %s',
    async (listener) => {
      const hooks = `{ 'buildpackage:pretag': ${listener} }`;
      const box = withPlugin('a.mjs', `export default { name: 'acme', apiVersion: 1, hooks: ${hooks} };`);
      createPackage(box, { version: '1.0' });
      box.git('tag', '-d', 'debian/1.0');
      const before = box.snapshot();
      expect((await box.gbpFails('tag')).stderr).toContain("The plugin 'acme' failed in 'buildpackage:pretag'");
      expect(box.snapshot()).toBe(before);
    },
  );

  test('a command that throws from a timer', async () => {
    const body = "return new Promise(() => setTimeout(() => { throw new Error('late'); }))";
    const box = withPlugin('a.mjs', `export default ${helloPlugin('acme', body)};`);
    expect((await box.gbpFails('acme')).stderr).toMatch(/The plugin 'acme' failed .*: late/);
  });
});

test('gbp-NAME on PATH runs as gbp NAME', async () => {
  const box = sandbox();
  box.write(`${box.bin}/gbp-frob`, '#!/bin/sh\nprintf "[%s]" "$@"; cat; exit 7\n', 0o755);
  box.write(`${box.bin}/gbp-config`, '#!/bin/sh\nexit 9\n', 0o755);
  const outcome = await box.run('gbp', ['frob', 'a b', '--x'], { input: 'in' });
  expect(outcome).toMatchObject({ exitCode: 7, output: '[a b][--x]in' });
  expect((await box.run('gbp', ['help', 'frob'])).stdout).toBe('[--help]');
  expect((await box.gbp('list-cmds')).stdout).toMatch(/^ {2}frob +\S+gbp-frob$/m);
  expect((await box.gbp('plugin', 'list')).stdout).toContain('gbp-frob (PATH)');
  expect((await box.gbp('config', 'config.color')).stdout).toBe('auto\n');
});

test('gbp-NAME gets each signal once, from a terminal or through gbp', async () => {
  const box = sandbox();
  // It signals the group as a terminal does, and then gbp alone.
  const counter = `let count = 0;
    process.on('SIGINT', () => ++count === 1 && process.kill(process.ppid, 'SIGTERM'));
    process.on('SIGTERM', () => setTimeout(() => process.exit(console.log(count, 'interrupts')), 100));
    setInterval(() => 0, 1000);
    process.kill(0, 'SIGINT');`;
  box.write(`${box.bin}/gbp-count`, `#!/usr/bin/env node\n${counter}`, 0o755);
  expect((await box.gbp('count')).stdout).toBe('1 interrupts\n');
});

describe('gbp plugin new', () => {
  test('writes a plugin whose test passes at once, and in a clone', async () => {
    const box = sandbox();
    await box.gbp('plugin', 'new', 'my plugins/gbp-plugin-acme');
    const { exitCode, output } = await box.run('npm', ['test'], { cwd: 'my plugins/gbp-plugin-acme' });
    expect(exitCode, output).toBe(0);
    expect(output).toContain('pass 2');
    box.sh("cd 'my plugins'/*; git init -q; git add .; git commit -qm Start; git clone -q . ../../clone");
    expect(box.sh('git -C clone grep -E "file:|/node_modules/|/packages/" || true; cd clone; npm test')).toMatch(
      /^\n> [^]*pass 2/,
    );
  });

  test('overwrites nothing, and refuses a name that would not load', async () => {
    const box = sandbox();
    box.write('acme/notes', 'mine');
    expect((await box.gbpFails('plugin', 'new', 'acme')).stderr).toContain('exists already');
    for (const name of ['dch', "it's"]) expect((await box.gbpFails('plugin', 'new', name)).exitCode).toBe(2);
    await box.gbp('plugin', 'new', '--dry-run', 'snapshot');
    expect(box.sh('find . -type f')).toBe('./acme/notes');
  });
});
