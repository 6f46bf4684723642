import { expect, test } from 'vitest';
import { createPackage, sandbox } from '../../../test/support/sandbox.ts';

/** A package with a command `flow` of this body, and a command `inner` for it to run. */
function withFlow(body: string) {
  const box = sandbox();
  createPackage(box);
  box.git('tag', '-d', 'debian/1.0-1');
  const plugin = `import { GbpError, shared } from '@gbp-ts/core';
    const options = { ...shared('dry-run', 'component'), word: { type: 'string', description: 'A word' } };
    const inner = ({ options, args, cwd }) => ({ ...options, args, cwd, exitCode: Number(args[0] ?? 0) });
    export default { name: 'acme', apiVersion: 1, commands: {
      inner: { summary: 'Inner', usage: '[CODE]', options, run: inner },
      wet: { summary: 'Knows no dry run', run: ({ log }) => log.print('wet ran') },
      flow: { summary: 'Flow', options: shared('dry-run', 'json'), async run(context) { ${body} } } } };`;
  box.write(`${box.home}/flow.mjs`, plugin);
  box.usePlugin('./flow.mjs');
  return box;
}

test('the callee has its own section, the given options and a result', async () => {
  const box = withFlow(`context.log.printJson([
    await context.runCommand('inner'),
    await context.runCommand('inner', { options: { word: undefined, component: ['b'] }, args: ['4'], check: false }),
    await (await context.enter('other')).runCommand('inner'),
    (await context.settingsOf('inner')).origin('word').value,
    await context.runCommand('wet'),
  ])`);
  box.write('.git/gbp.conf', '[flow]\nword = outer\n[inner]\nword = own\ncomponent = a\n');
  box.sh("git init -q other; printf '[inner]\\nword = there\\n' >other/.git/gbp.conf");
  expect(JSON.parse((await box.gbp('flow', '--json')).stdout)).toMatchObject([
    { word: 'own', component: ['a'], exitCode: 0 },
    { word: 'own', component: ['b'], exitCode: 4 },
    { word: 'there', cwd: box.path('other') },
    'own',
    { exitCode: 0 },
  ]);
});

test.each([
  ["'inner', { args: ['4'] }", 4, "'gbp inner' ended with status 4"],
  ["'inner', { options: { wrd: 'x' } }", 2, "Did you mean 'word'?"],
  ["'inner', { options: { 'dry-run': 'perhaps' } }", 2, 'True or False'],
  ["'tag', { args: ['x'] }", 2, 'takes no arguments'],
  ["'absent'", 1, "needs the command 'absent'"],
  ["'flow'", 1, 'seems to have no end'],
])('runCommand(%s) fails', async (request, exitCode, message) => {
  const outcome = await withFlow(`await context.runCommand(${request})`).gbpFails('flow');
  expect(outcome).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
});

test("the callee's hooks and plugins run with the given variables, and the caller's failure undoes all", async () => {
  const box = withFlow(`await context.effects.transaction(async () => {
    await context.runCommand('tag', { env: { WHO: 'caller' } });
    await context.runCommand('dch', { options: { commit: true, 'new-version': '9-1' } });
    context.log.print((await context.repository.git(['tag'])).text);
    throw new GbpError('mine', 'No', 'Fix it.');
  })`);
  const listener = "{ 'buildpackage:posttag': (_, { log, env }) => log.print(`listener ${env.WHO}`) }";
  box.write(`${box.home}/tag.mjs`, `export default { name: 'on-tag', apiVersion: 1, hooks: ${listener} };`);
  box.write('.git/gbp.conf', `[tag]\nposttag = echo hook $WHO\nplugins = ${box.home}/tag.mjs\n`);
  const before = box.snapshot();
  const { stdout, stderr } = await box.gbpFails('flow');
  expect(stderr).toContain('[mine]');
  expect(stdout).toMatch(/hook caller\nlistener caller\n[^]*^debian\//m);
  expect(box.snapshot()).toBe(before);
});

test("the caller's dry run holds, and a command that knows none is only named", async () => {
  const box = withFlow(`await context.runCommand('tag', { options: { 'dry-run': false } });
    await (await context.enter('debian')).runCommand('tag');
    await context.runCommand('wet');`);
  const before = box.snapshot();
  const { stdout } = await box.gbp('flow', '--dry-run');
  expect(stdout.match(/Would tag/g)).toHaveLength(2);
  expect(stdout).toMatch(/Would run: gbp wet\n$/);
  expect(box.snapshot()).toBe(before);
});

test('a command that is about the plugins sees its caller once', async () => {
  const box = withFlow(`await context.runCommand('plugin list', { options: { json: true } })`);
  const listed = JSON.parse((await box.gbp('flow')).stdout).filter(({ origin }) => origin !== 'built-in');
  expect(listed).toMatchObject([{ name: 'acme', state: 'loaded' }]);
});
