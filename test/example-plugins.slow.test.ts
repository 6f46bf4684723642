import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from './support/install.ts';
import { sandbox } from './support/sandbox.ts';

const examples = join(checkout, 'examples', 'plugins');

// Each is copied out of the checkout, and sees the built packages as an outsider's plugin would.
test.each(readdirSync(examples))('the example %s passes its own test', async (name) => {
  const box = sandbox();
  box.sh(`cp -r '${examples}/${name}/.' .; mkdir -p node_modules; ln -s '${checkout}/packages' node_modules/@gbp-ts`);
  const { exitCode, output } = await box.run('npm', ['test']);
  expect(exitCode, output).toBe(0);
  expect(output).toMatch(/pass [1-9]/);
});
