import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { commitChange, createPackage, Sandbox } from '@gbp-ts/core/testing';

test('entries are grouped by type, with links to the tracker', async (t) => {
  const box = new Sandbox();
  t.after(() => box.dispose());
  box.usePlugin(dirname(import.meta.dirname));
  createPackage(box);
  commitChange(box, 'fix(greeting): mind the locale (#12)\n\nCloses: #123456');
  commitChange(box, 'chore: tidy up');
  commitChange(box, 'd/control: update the home page');
  commitChange(box, 'feat: greet by name');
  commitChange(box, 'chore!: drop the old flag');

  await box.gbp('dch', '--tracker-url=https://example.org/issues/');
  assert.equal(
    box.sh("dpkg-parsechangelog -S Changes | tail -n +4 | grep -vx '\\.'"),
    `  [ Breaking changes ]
  * drop the old flag
  [ Features ]
  * greet by name
  [ Bug fixes ]
  * greeting: mind the locale (#12) (Closes: #123456)
    https://example.org/issues/12
  [ Other changes ]
  * d/control: update the home page`,
  );
});
