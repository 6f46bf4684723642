import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';

test('every command has a page that man formats without a warning', async () => {
  const box = sandbox();
  await box.gbp('man', '--output-dir=man');
  const commands = JSON.parse((await box.gbp('plugin', 'list', '--json')).stdout)
    .filter(({ origin }) => origin === 'built-in')
    .flatMap(({ adds }) => adds.commands.map((name: string) => `gbp-ts-${name.split(' ')[0]}.1`));
  expect(new Set(box.sh('ls man/man1').split('\n'))).toEqual(new Set(['gbp-ts.1', ...commands]));
  expect(box.sh('cat man/*/* | MANWIDTH=200 man --warnings -l - 2>&1 >/dev/null')).toBe('');
  expect(box.sh('man -M man gbp-ts-buildpackage')).toMatch(/--git-export-dir=DIRECTORY.*EXAMPLES/s);
  expect(box.sh('gbp man gbp.conf | man -l -')).toContain('debian-branch (string)');
});

test("a plugin's text stays text", async () => {
  const box = sandbox();
  const summary = ".so /etc/passwd \\fB 'é' | <b>";
  box.write(
    'a.cjs',
    `module.exports = { name: 'a', apiVersion: 1, commands: { a: { summary: ${JSON.stringify(summary)}, run() {} } } };`,
  );
  box.usePlugin(box.path('a.cjs'));
  expect(box.sh('gbp man a | man -l -')).toContain(`       ${summary}.`);
  expect((await box.gbp('man', '--markdown')).stdout).toContain(".so /etc/passwd \\\\fB 'é' \\| \\<b>");
  expect((await box.gbpFails('man', 'nonsense')).exitCode).toBe(2);
});

test('every command has an example', async () => {
  const box = sandbox();
  const names = (await box.gbp('man', '--markdown')).stdout.match(/(?<=^## gbp ).*/gm) ?? [];
  expect(names).toContain('dch');
  await box.gbp('man', '--output-dir=man');
  const examples = box.sh('cat man/man1/* | MANWIDTH=300 man -l -');
  expect(names.filter((name) => !new RegExp(`^ {14}(.* )?gbp ${name}\\b`, 'm').test(examples))).toEqual([]);
});
