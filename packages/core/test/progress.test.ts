import { expect, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { progressLine } from '../src/log/progress-line.ts';

test.each([
  [{ done: 25e5, total: 1e7, unit: 'bytes' }, 'Step  [###-------] 25%  2.5/10.0 MB  1m30s left'],
  [{ done: 12, unit: 'files' }, 'Step  12 files  30s'],
  [undefined, 'Step  30s'],
])('the line for %j', (amount, line) => {
  expect(progressLine('Step', amount, 30, 80)).toBe(line);
});

test('a long step gives way to the figures, and stays put while they change', () => {
  const step = 'Recompressing a-long-name_2.0.orig.tar.xz';
  const lines = [5e5, 3e6].map((done) => progressLine(step, { done, total: 6e6, unit: 'bytes' }, 1, 80));
  expect(lines).toEqual([
    'Recompressing a-long-name_2.0.orig.t…  [#---------]  8%  0.5/6.0 MB  11s left',
    'Recompressing a-long-name_2.0.orig.t…  [#####-----] 50%  3.0/6.0 MB  1s left',
  ]);
});

test('a long step shows on a terminal, is cleared at its end, and shows nowhere else', async () => {
  const box = sandbox();
  // The step ends once it has been drawn. With no terminal that never happens.
  box.write(
    `${box.home}/slow.mjs`,
    `import { withProgress } from '@gbp-ts/core';
    const run = async ({ log }) => {
      const { promise, measure } = waiter();
      await withProgress(log, 'Waiting', () => promise, measure);
      log.info('Done');
    };
    function waiter() {
      let measure;
      const promise = new Promise((resolve) => {
        const timer = setTimeout(resolve, process.stderr.isTTY ? 60000 : 700);
        measure = () => (clearTimeout(timer), resolve(), { done: 1, total: 2 });
      });
      return { promise, measure };
    }
    export default { name: 'slow', apiVersion: 1, commands: { slow: { summary: 'Wait', run } } };`,
  );
  box.write(`${box.home}/.gbp.conf`, `[DEFAULT]\nplugins = ${box.home}/slow.mjs\ncolor = off\n`);
  const { stdout } = await box.run('script', ['-qec', 'TERM=xterm gbp slow', '/dev/null']);
  expect(stdout.replaceAll('\r\x1b[K', '|')).toMatch(/^\|Waiting {2}\[#{5}-{5}\] 50% {2}\d+s left\|gbp:info: Done/);
  expect((await box.gbp('slow')).output).toBe('gbp:info: Done\n');
});
