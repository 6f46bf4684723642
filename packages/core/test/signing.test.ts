import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { contextIn, sandbox } from '../../../test/support/sandbox.ts';
import { packetsOf } from '../src/signing/packets.ts';
import { signDetached, verifyDetached } from '../src/signing/index.ts';

function withKeys(env = process.env) {
  const box = sandbox();
  onTestFinished(() => void box.sh('gpgconf --kill gpg-agent'));
  box.sh(`for name in one two; do gpg -q --batch --passphrase '' --quick-gen-key $name@example.org ed25519 sign; done
    seq 200000 >data`);
  const bytes = (path: string) => readFileSync(box.path(path));
  const verify = (signature: string, keyring: string) =>
    verifyDetached({
      file: box.path('data'),
      signature: bytes(signature),
      keyring: bytes(keyring),
      keyringName: keyring,
      env,
    });
  return { box, verify };
}

describe.each([
  ['with gpgv', process.env],
  ['without gpgv', { PATH: '/nonexistent' }],
])('verifying %s', (_name, env) => {
  test('takes armored and binary signatures and keyrings, and pasted blocks with notes', async () => {
    const { box, verify } = withKeys(env);
    box.sh(`gpg -u two -b data; gpg -u one -u two -ab data; gpg -u two -tb -o text.sig data; gpg --export >binary
      { echo 'Notes: first'; gpg -a --export one; echo pub second; gpg -a --export two; } | sed 's/$/\\r/' >pasted`);
    expect(await verify('data.sig', 'pasted')).toHaveLength(1);
    expect(await verify('text.sig', 'pasted')).toHaveLength(1);
    expect(await verify('data.asc', 'binary')).toHaveLength(2);
  });

  test('takes an old DSA key that signs with SHA-1', async () => {
    const { box, verify } = withKeys(env);
    box.sh(`gpg -q --batch --passphrase '' --quick-gen-key old@example.org dsa1024 sign
      gpg -u old --digest-algo SHA1 -b data; gpg --export old >keys`);
    expect(await verify('data.sig', 'keys')).toHaveLength(1);
  });

  test('tells a changed file, a foreign key, a broken keyring and an error page apart', async () => {
    const { box, verify } = withKeys(env);
    box.sh('gpg -u two -b data; gpg --export one >one; gpg --export two >two; echo "<html>" >page');
    await expect(verify('data.sig', 'one')).rejects.toMatchObject({ code: 'unknown-signer' });
    await expect(verify('data.sig', 'page')).rejects.toMatchObject({ code: 'bad-keyring' });
    await expect(verify('page', 'two')).rejects.toMatchObject({ code: 'not-a-signature' });
    box.sh('echo more >>data');
    await expect(verify('data.sig', 'two')).rejects.toMatchObject({ code: 'bad-signature' });
  });

  test('no armor crashes the reader', () => {
    const line = fc.oneof(fc.string(), fc.constantFrom('-----BEGIN PGP X-----', '-----END PGP X-----', '=AAAA'));
    const survives = (lines: string[]) => packetsOf(Buffer.from(lines.join('\n'))) instanceof Uint8Array;
    fc.assert(fc.property(fc.array(line), survives), { seed: 1 });
  });
});

test('signs with several keys through gpg and from a key file, as gpg can verify', async () => {
  const { box } = withKeys();
  const { context } = await contextIn(box);
  const file = box.path('data');
  const goodSignatures = (signature: Buffer) => {
    box.write('data.asc', signature);
    return box.sh('gpg --status-fd 1 --verify data.asc data | grep -c GOODSIG');
  };
  box.sh('gpg -a --export-secret-keys >secret');
  const keyFile = box.path('secret');
  expect(goodSignatures(await signDetached(context, { file, keyIds: ['one@', 'two@'] }))).toBe('2');
  expect(goodSignatures(await signDetached(context, { file, keyFile }))).toBe('2');
  expect(goodSignatures(await signDetached(context, { file, keyFile, keyIds: ['two@example.org'] }))).toBe('1');
  await expect(signDetached(context, { file, keyFile, keyIds: ['three'] })).rejects.toThrow("no key 'three'");
  await expect(signDetached(context, { file, keyIds: ['three'] })).rejects.toMatchObject({ code: 'signing-failed' });
});
