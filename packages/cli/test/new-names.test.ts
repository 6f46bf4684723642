import { findSite, openSession, Registry } from '@gbp-ts/core/host';
import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { bindArguments } from '../src/arguments/bind.ts';
import { route } from '../src/arguments/route.ts';
import { serves } from '../src/plugins/ranges.ts';

const flag = (more = {}) => ({ type: 'boolean', description: 'A flag', ...more });
const command = (summary: string, more = {}) => ({ summary, usage: '[WORD...]', run: () => undefined, ...more });

function registryOf(builtIn: object, team: object) {
  const registry = new Registry();
  registry.add({ name: 'workflow', apiVersion: 1, ...builtIn }, { builtIn: true });
  registry.add({ name: 'workflow', apiVersion: 1, ...team });
  return registry;
}

test("a team's plugin, command and subcommand win over newer built-in ones, which stay within reach", async () => {
  const names = ['chroot', 'chroot create', 'module', 'module status', 'update'];
  const registry = registryOf(
    { commands: Object.fromEntries(names.map((name) => [name, command('ours')])) },
    { commands: { chroot: command('theirs'), 'module status': command('theirs'), 'update all': command('theirs') } },
  );
  const lines = ['chroot create', 'module status', 'module', 'update all', 'update'];
  const owners = () =>
    Promise.all(lines.map(async (line) => (await route(registry, line.split(' ')))?.command.command.summary));
  expect(await owners()).toEqual(['theirs', 'theirs', 'ours', 'theirs', 'ours']);
  registry.builtInFirst = true;
  expect(await owners()).toEqual(['ours', 'ours', 'ours', 'theirs', 'ours']);
});

test("the first release's names are not to be had", () => {
  const tag = command('ours', { options: { retag: flag() } });
  expect(() => registryOf({ commands: { tag } }, { commands: { tag } })).toThrow("the command 'tag'");
  const options = { retag: flag({ commands: ['tag'] }) };
  expect(() => registryOf({ commands: { tag } }, { options })).toThrow("the option 'retag'");
});

test("new flags yield to a team's, and spoil no abbreviation", () => {
  const ours = { retag: flag({ short: 'r' }), retry: flag(), lint: flag(), 'no-push': flag() };
  const theirs = { lint: flag({ short: 'r', commands: ['tag'] }), push: flag({ commands: ['tag'] }) };
  const tag = registryOf({ commands: { tag: command('ours', { options: ours }) } }, { options: theirs }).command('tag');
  expect(
    Object.fromEntries(bindArguments(tag, ['--ret', '--retr', '-r', '--no-push', '--builtin-lint']).flags),
  ).toEqual({
    retag: ['true'],
    retry: ['true'],
    lint: ['true'],
    push: ['false'],
    'builtin-lint': ['true'],
  });
});

test('the command and the listener each see their own value of an option that both have', async () => {
  const box = sandbox();
  const seen: unknown[] = [];
  const run = (context) => (seen.push(context.options.lint), context.emit('tag:lint', {}));
  const registry = registryOf(
    { commands: { tag: command('ours', { options: { lint: flag() }, run }) } },
    {
      options: { lint: { type: 'string', default: 'theirs', description: 'A word' } },
      hooks: { 'tag:lint': (_, { options }) => seen.push(options.lint) },
    },
  );
  const site = await findSite(box.cwd, box.env);
  const flags = new Map([['builtin-lint', ['true']]]);
  const session = await openSession({ ...site, registry, command: registry.command('tag'), flags, args: [] });
  await session.run();
  session.close();
  expect(seen).toEqual([true, 'theirs']);
});

test.each(['0.1.2', '0.2.0-rc.1', '0.2.0', '1.0.0'])('version %s serves plugins for earlier ones', (version) => {
  for (const range of ['^0.1.0', '^0.1.1', '~0.1.1', '0.1.1', '*']) expect(serves(version, range), range).toBe(true);
  for (const range of ['^1.1.0', '^0.0.1', 'latest']) expect(serves(version, range), range).toBe(false);
});

test('a name with only subcommands has help and completion', async () => {
  const box = sandbox();
  const commands = "{ 'acme note': { summary: 'Write a note', run() {} } }";
  box.write('acme.mjs', `export default { name: 'acme', apiVersion: 1, commands: ${commands} };`);
  box.usePlugin(box.path('acme.mjs'));
  expect((await box.gbp('acme', '--help')).stdout).toMatch(/^ {2}acme note +Write a note$/m);
  expect((await box.gbpFails('acme')).stderr).toMatch(/'gbp acme' needs a subcommand.*\n.*one of note/);
  expect(box.sh("gbp completion candidates -- acm; gbp completion candidates -- acme ''")).toBe(
    'acme\nnote\tWrite a note',
  );
});

test("a program or plugin with a new command's name runs in its place", async () => {
  const box = sandbox();
  box.write(`${box.bin}/gbp-snapshot`, '#!/bin/sh\necho program "$@"\n', 0o755);
  expect(box.sh('gbp snapshot --x; gbp help snapshot')).toBe('program --x\nprogram --help');
  const commands = "{ snapshot: { summary: 'Theirs', run: ({ log }) => log.print('plugin') } }";
  box.write('theirs.mjs', `export default { name: 'workflow', apiVersion: 1, commands: ${commands} };`);
  box.usePlugin(box.path('theirs.mjs'));
  expect((await box.gbp('snapshot')).output).toBe('plugin\n');
  expect((await box.gbp('help')).stdout).toMatch(/^ {2}snapshot +Theirs$[^]*^ {2}--builtin snapshot +Build/m);
  expect((await box.gbpFails('--builtin', 'snapshot')).stderr).toContain('[not-a-repository]');
});

test('what a command advises under --builtin reaches the built-in one again', async () => {
  const { stderr } = await sandbox().gbpFails('--builtin', 'update', '--nonsense');
  expect(stderr).toContain("'gbp --builtin update --help'");
});
