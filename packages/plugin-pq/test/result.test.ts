import { expect, test } from 'vitest';
import { commitAll, patchedPackage } from './support.ts';

const caller = `export default { name: 'caller', apiVersion: 1, commands: { call: {
  summary: 'Run pq', usage: 'ACTION',
  async run(context) {
    context.log.printJson(await context.runCommand('pq', { args: context.args, log: { info() {} } }));
  },
} } };`;

test('a command that runs pq learns where the queue is, and what was exported', async () => {
  const box = patchedPackage();
  box.write(`${box.root}/caller.mjs`, caller);
  box.usePlugin(`${box.root}/caller.mjs`);
  const call = async (action: string) => JSON.parse((await box.gbp('call', action)).stdout);
  const queue = { base: 'master', branch: 'patch-queue/master', exitCode: 0 };
  const now = () => ({ ...queue, tip: box.git('rev-parse', queue.branch) });

  expect(await call('import')).toEqual(now());
  expect(await call('switch')).toEqual(now());
  box.write('debian/notes', 'Later\n');
  commitAll(box, 'Add notes');
  expect(await call('rebase')).toEqual(now());
  box.git('reset', '-q', '--hard', 'HEAD^');
  const exported = { written: ['debian/patches/series'], removed: ['debian/patches/topic/twenty.patch'] };
  expect(await call('export')).toEqual({ ...now(), exported });
  expect(await call('drop')).toEqual(queue);
});
