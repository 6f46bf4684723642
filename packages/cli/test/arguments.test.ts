import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';

/** `gbp echo` prints what it was given. So does `gbp wrap`, which passes unknown arguments on as buildpackage does. */
function echoing() {
  const box = sandbox();
  box.write(
    'echo.mjs',
    `const options = {
      sign: { type: 'boolean', short: 's', default: true, description: 'Sign' },
      'sign-key': { type: 'string', short: 'k', aliases: ['keyid'], description: 'Key' },
      sha256: { type: 'string', description: 'Digest' },
      'no-net': { type: 'boolean', description: 'Offline' },
      jobs: { type: 'integer', default: 1, description: 'Jobs' },
      filter: { type: 'list', description: 'Filter' },
      mode: { type: 'choice', choices: ['merge', 'replace'], description: 'Mode' },
    };
    const echo = { summary: 'Echo', usage: '[WORD...]', options, examples: [{ description: 'Try', command: 'gbp echo hi' }],
      run: ({ log, options, args }) => log.print(JSON.stringify({ ...options, args })) };
    export default { name: 'echo', apiVersion: 1, commands: { echo, wrap: { ...echo, flagPrefix: 'git-' } } };`,
  );
  box.usePlugin(box.path('echo.mjs'));
  return box;
}

test.each([
  ['echo --no-sign --jobs 3 --sign-key=a=b x', { sign: false, jobs: 3, 'sign-key': 'a=b', args: ['x'] }],
  ['echo --no-s --j=-2 --key --help --sign', { sign: true, jobs: -2, 'sign-key': '--help' }],
  ['echo -skID --filter a --filter=b - -- --jobs', { 'sign-key': 'ID', filter: ['a', 'b'], args: ['-', '--jobs'] }],
  [
    'echo a --sha256 -1 --no-net b -k= --filter=',
    { sha256: '-1', 'no-net': true, 'sign-key': '=', filter: [''], args: ['a', 'b'] },
  ],
  ['echo --no-net --net -- -h', { 'no-net': false, args: ['-h'] }],
  ['wrap -- --git-sha256=a -h=1', { sha256: 'a', args: ['--', '-h=1'] }],
  [
    'wrap -s --git-no-sign --jobs=2 --git-mode merge',
    { sign: false, jobs: 1, mode: 'merge', args: ['-s', '--jobs=2'] },
  ],
])('gbp %s', async (line, expected) => {
  expect(JSON.parse((await echoing().gbp(...line.split(' '))).stdout)).toMatchObject(expected);
});

test.each([
  ['ecko', "Did you mean 'gbp echo'?"],
  ['help ecko', "Did you mean 'gbp echo'?"],
  ['echo --jbos=1', 'Did you mean --jobs?'],
  ['echo --sig', 'Write one of --sign, --sign-key.'],
  ['echo --jobs', '--jobs needs a value'],
  ['echo --jobs=many', 'a whole number'],
  ['echo --mode=other', 'one of merge, replace'],
  ['echo --sign=yes', '--sign takes no value'],
  ['plugin lsit', "Did you mean 'gbp plugin list'?"],
])('gbp %s is a usage error', async (line, message) => {
  const { exitCode, stderr } = await echoing().gbpFails(...line.split(' '));
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('a long line keeps its order, and the meaning of --', async () => {
  const words = Array.from({ length: 120 }, (_, index) => String(index));
  const dashed = [...words.map((word) => `-${word}`), '--'];
  const { stdout } = await echoing().gbp('echo', ...words, '--jobs', '2', '--', ...dashed);
  expect(JSON.parse(stdout)).toMatchObject({ jobs: 2, args: [...words, ...dashed] });
});

test('every way of asking for help gives the same page, with examples', async () => {
  const box = echoing();
  const { stdout } = await box.gbp('help', 'echo');
  expect(stdout).toMatch(/^Usage: gbp echo .*--sign, -s, --no-sign\n +Sign \(default: on\).*# Try\n +gbp echo hi/s);
  for (const flag of ['--help', '-h']) expect((await box.gbp('echo', flag)).stdout).toBe(stdout);
});

test('--version, help and list-cmds', async () => {
  const box = sandbox();
  for (const args of [['--version'], ['dch', '--version']]) {
    expect((await box.gbp(...args)).stdout).toMatch(/^gbp \d+\.\d+\.\d+ \(gbp-ts\)\n$/);
  }
  for (const word of ['help', 'list-cmds', '--list-cmds'])
    expect((await box.gbp(word)).stdout).toMatch(/^ {2}dch +\w/m);
  expect(await box.run('gbp', [])).toMatchObject({ exitCode: 1, stdout: expect.stringContaining('Usage:') });
});

test('a command may be spelt with an underscore', async () => {
  expect((await sandbox().gbp('export_orig', '--help')).stdout).toContain('Usage: gbp export-orig ');
});

test('help and the manual use the name that we were called by', () => {
  const box = sandbox();
  const text = box.sh(
    `mv ${box.bin}/gbp ${box.bin}/gbp-ts; gbp-ts help; gbp-ts config --help; gbp-ts man; gbp-ts man plugin`,
  );
  expect(text).toMatch(/^Usage: gbp-ts <command>.*^Usage: gbp-ts config.*^ {2}gbp-ts config.*\(aqgbp\\-ts doctor/ms);
  expect(text).not.toMatch(/\bgbp (config|doctor|help|plugin|NAME)/);
});

test('help works beside a broken gbp.conf', async () => {
  const box = sandbox();
  box.write(`${box.home}/.gbp.conf`, 'nonsense');
  expect((await box.gbp('dch', '--help')).stderr).toContain('.gbp.conf:1');
  expect((await box.gbpFails('dch')).exitCode).toBe(3);
});

test.each(['dch', 'buildpackage', 'import-orig'])('a link named git-%s runs that command', (command) => {
  const box = sandbox();
  expect(box.sh(`ln -s gbp ${box.bin}/git-${command}; git ${command} -h`)).toContain(`Usage: gbp ${command} `);
});

test('with no further plugins, help loads neither the plugin loader nor any command', () => {
  const box = sandbox();
  const opened = box.sh("strace -f -e trace=openat -o trace gbp dch --help >/dev/null; grep -o 'chunks/[^\"]*' trace");
  expect(opened).not.toMatch(/chunks\/(load|import|locate|execute|session)\b/);
});
