import { onTestFinished } from 'vitest';
import type { Sandbox } from './sandbox.ts';

/** Makes a key for each `NAME@example.org` in the sandbox's keyring. The agent stops with the test. */
export function makeKeys(box: Sandbox, ...names: string[]) {
  onTestFinished(() => void box.sh('gpgconf --kill all'));
  for (const name of names) {
    box.sh(`gpg -q --batch --passphrase '' --quick-gen-key ${name}@example.org ed25519 sign never`);
  }
}
