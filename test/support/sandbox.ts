import { openTestContext, Sandbox, type TestContextOptions } from '@gbp-ts/core/testing';
import { onTestFinished } from 'vitest';

export * from '@gbp-ts/core/testing';

/** A sandbox that goes away with the test. */
export function sandbox(executable?: string) {
  const box = new Sandbox(executable);
  onTestFinished(() => box.dispose());
  return box;
}

/** A sandbox in which `gbp` is Debian's, set to the defaults of its newest release. */
export function debianSandbox() {
  const box = sandbox('/usr/bin/gbp');
  box.write(`${box.home}/.gbp.conf`, '[DEFAULT]\nmultimaint-merge = True\n');
  return box;
}

export async function contextIn(box: Sandbox, options?: TestContextOptions) {
  const opened = await openTestContext(box, options);
  onTestFinished(opened.close);
  return opened;
}
