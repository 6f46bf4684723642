import { expect, test } from 'vitest';
import {
  bullets,
  expectSettled,
  fingerprint,
  numbers,
  patched,
  patchedPackage,
  release,
  resolve,
  bothSpelt,
  update,
} from './support.ts';

test('conflicts are resolved or skipped one by one, and undo takes it all back', async () => {
  const box = patchedPackage();
  const before = fingerprint(box);
  const next = release(box, bothSpelt);
  const { output } = await box.gbpFails('update', '--postupdate=echo $GBP_OLD_DEBIAN_VERSION >../hook', next);
  expect(output).toMatch(/conflict +five\.patch.*\n +Forwarded: no\n +Upstream seems to have 0 of its 1/);
  expect(box.read(numbers)).toContain('<<<<<<< upstream 1.1\nV\n=======\nfive\n>>>>>>> five.patch\n');
  expect(box.git('status', '--porcelain')).toBe(`UU ${numbers}`);
  expect((await box.gbpFails('update', next)).stderr).toContain('five.patch is in conflict');
  expect((await box.gbpFails('update', '--continue')).stderr).toContain('still in conflict');
  box.git('add', numbers);
  expect((await box.gbpFails('update', '--continue')).stderr).toContain('still conflict markers');

  box.sh(`${resolve('V five')}; sed -i 's/Forwarded: no/Forwarded: yes/' debian/patches/five.patch; git add debian`);
  expect((await update(box, '--continue')).fates).toEqual({
    'five.patch': 'refreshed resolved',
    'twenty.patch': 'conflict',
  });
  box.sh('git reflog expire --expire=now --all; git gc -q --prune=now');
  await box.gbp('update', '--skip');
  expectSettled(box);
  expect(patched(box, '5p;20p')).toBe('V five XX');
  expect(box.read('debian/patches/five.patch')).toContain('Forwarded: yes');
  expect(bullets(box)?.slice(-2)).toEqual([
    'Drop twenty.patch, after a conflict',
    'Refresh five.patch, after a conflict',
  ]);
  expect(box.read('../hook')).toBe('1.0-1\n');

  await box.gbp('undo');
  expect(fingerprint(box)).toBe(before);
});
