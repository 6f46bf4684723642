import { basename } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { readPackagingFile } from '../history/packaging.ts';
import { readWholeIfPresent } from '../whole-file.ts';
import type { OrigContext } from './options.ts';
import type { Source } from './obtain.ts';

export interface Keyring {
  readonly keyring: Buffer;
  readonly keyringName: string;
}

const keyPaths = [
  'debian/upstream/signing-key.asc',
  'debian/upstream/signing-key.pgp',
  'debian/upstream-signing-key.pgp',
] as const;

/** Upstream's keys, unless signatures are off. */
export async function findKeyring(context: OrigContext, debianTip: string | undefined): Promise<Keyring | undefined> {
  const mode = context.options['upstream-signatures'];
  if (mode === 'off') return undefined;
  const keyrings = await Promise.all(keyPaths.map((path) => readPackagingFile(context, debianTip, path)));
  const [found] = keyrings.flatMap((keyring, index) =>
    keyring ? [{ keyring, keyringName: keyPaths[index] ?? '' }] : [],
  );
  if (found || mode === 'auto') return found;
  throw new GbpError(
    'no-signing-key',
    `--upstream-signatures=on demands a good signature, and there is no ${keyPaths[0]} to verify one against`,
    "Commit upstream's public key there, or pass --upstream-signatures=auto.",
  );
}

/** Under `auto` a missing signature does not stop an import, so neither does one that cannot be checked. */
async function verify(
  { options, env, log }: OrigContext,
  file: string,
  signature: Buffer,
  keys: Keyring,
): Promise<void> {
  const { verifyDetached } = await import('@gbp-ts/core/signing');
  try {
    const signers = await verifyDetached({ file, signature, env, ...keys });
    log.info(`Good signature on ${basename(file)} by ${signers.join(', ')}`);
  } catch (error) {
    if (!(error instanceof GbpError) || error.code === 'bad-signature' || options['upstream-signatures'] === 'on')
      throw error;
    log.warn(`${error.message}\n${error.remedy}\nGoing on unverified; --upstream-signatures=on would stop here.`);
  }
}

/** Verifies the signature beside an archive. Returns it if it is an `.asc`, the form that dpkg-source takes. */
export async function checkSignature(
  context: OrigContext,
  { path, home }: Source,
  keys: Keyring | undefined,
): Promise<Buffer | undefined> {
  const mode = context.options['upstream-signatures'];
  if (mode === 'off') return undefined;
  const armored = readWholeIfPresent(context, `${path}.asc`) ?? readWholeIfPresent(context, `${home}.asc`);
  const signature = armored ?? readWholeIfPresent(context, `${path}.sig`);
  if (!signature && mode === 'on') {
    throw new GbpError(
      'no-signature',
      `'${basename(path)}' has no signature file, which --upstream-signatures=on demands`,
      `Put it at ${home}.asc.`,
    );
  }
  if (signature && keys) await verify(context, path, signature, keys);
  else if (signature) {
    context.log.warn(`The signature of ${basename(path)} is not verified: there is no ${keyPaths[0]}`);
  }
  return armored;
}
