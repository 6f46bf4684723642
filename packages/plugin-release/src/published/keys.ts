import { readFileSync } from 'node:fs';
import { findProgram, GbpError, missingProgram, type Context } from '@gbp-ts/core';
import { signDetached, verifyDetached } from '@gbp-ts/core/signing';
import type { Settings } from '../config/settings.ts';

/** With neither member, gpg's default key signs. */
export interface SigningKeys {
  readonly keyIds?: readonly string[] | undefined;
  /** Secret keys to use without gpg. `GBP_KEY_PASSPHRASE` unlocks them. */
  readonly keyFile?: string | undefined;
}

export function keysOf(settings: Settings): SigningKeys {
  return { keyIds: settings.words('keyid'), keyFile: settings.path('keyfile') };
}

export function signingRequest(
  { env }: Context<unknown>,
  keys: SigningKeys,
  file: string,
): Parameters<typeof signDetached>[1] {
  return { file, ...keys, passphrase: env.GBP_KEY_PASSPHRASE };
}

async function requireSecretKey(context: Context<unknown>, id: string | undefined, without: string): Promise<void> {
  const args = ['--batch', '--with-colons', '--list-secret-keys', '--', ...(id ? [id] : [])];
  // A capital S marks a key that can sign today.
  if (/^sec(:[^:\n]*){10}:\w*S/m.test((await context.run('gpg', args, { check: false })).text)) return;
  throw new GbpError(
    'no-signing-key',
    id ? `gpg has no usable secret key '${id}'` : 'gpg has no usable secret key to sign with',
    `Name yours with 'keyid' or 'keyfile' in release.conf, or ${without}.`,
  );
}

/** @param without How the user can do without a signature. */
export async function checkKeys(context: Context<unknown>, keys: SigningKeys, without: string): Promise<void> {
  const { keyFile, keyIds = [] } = keys;
  if (keyFile) await signDetached(context, signingRequest(context, keys, '/dev/null'));
  else if (!findProgram('gpg', context.env)) throw missingProgram('gpg');
  else for (const id of keyIds.length > 0 ? keyIds : [undefined]) await requireSecretKey(context, id, without);
}

/** What is wrong with a signature, by the keys of `keyfile` or else by gpg's. */
export async function signatureProblem(
  context: Context<unknown>,
  { keyFile: keyringName }: SigningKeys,
  file: string,
  signature: string,
): Promise<string | undefined> {
  if (!keyringName) {
    const args = ['--batch', '--no-auto-key-retrieve', '--verify', '--', signature, file];
    const { exitCode, stderr } = await context.run('gpg', args, { check: false });
    return exitCode === 0 ? undefined : stderr.trim().split('\n').at(-1);
  }
  try {
    await verifyDetached({ file, signature: readFileSync(signature), keyring: readFileSync(keyringName), keyringName });
    return undefined;
  } catch (error) {
    if (!(error instanceof GbpError) || error.code === 'bad-keyring') throw error;
    return error.message;
  }
}
