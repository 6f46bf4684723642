import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { sandbox } from '../../../test/support/sandbox.ts';
import { verifyDetached } from '../src/signing/index.ts';

const tools = `
on() { gpg -q --batch --yes --no-auto-check-trustdb --pinentry-mode loopback --passphrase '' --faked-system-time "$1T000000!" "\${@:2}"; }
new_key() { on 20200101 --quick-gen-key up@example.org "\${@}"; key=$(gpg --with-colons -K | awk -F: '/^fpr/ { print $10; exit }'); }
publish() { on 20200101 --armor --export >>keys; }
sign() { on "$1" "\${@:2}" -abo data.asc data; }
revoke() { sed s/^:-/-/ ~/.gnupg/openpgp-revocs.d/*.rev | gpg -q --import; }
seq 1000 >data`;

const plain = 'new_key ed25519 sign never; publish';

/** Only gpg 1 makes these, with --force-v3-sigs. */
const version3 = `base64 -d <<END | gpg --enarmor >keys
mI0EXgvhAAEEAMha3eV9HY8/xP1GVXxQdqVHmMoMNC7Tbx1LpG0VQS5bhWIEyodZGiqfkAcZUIgXKEGb27xwAiD5WDLzdKcfM8n7+1BhQBOger3nR6fG
/xCXtz8vcSRBtmQ1JsmL6y1yo2I87m5aDdyfGXkAOcQ2zP4grxMl/CBZbkF6Dc/2/a+fABEBAAG0ESA8dXBAZXhhbXBsZS5vcmc+iLgEEwEIACIFAl4L
4QACGwMGCwkIBwMCBhUIAgkKCwQWAgMBAh4BAheAAAoJEA0M22ayd66IhXkD/1pnPM+gcX4cSuSODunTKODGGwjC5PGbFno373KT69aMuvpeQxFh0MY/
0nEoKrzOExL2ruaQiKtt+EmO3yuWZI49YueKQWLOllqdhg9svbhOjAAXdmQDPLdtUY61h1YARP3OmUBFYWOCFtQMplhIi7xptgwzRRpyVjdg2Uq2E2B5
END
base64 -d <<END >data.asc
iQCVAwUAay19wQ0M22ayd66IAQiQnwQAt1/h0NU1k7HLdtHfWi7HV4qf2mMom/lA/00BWhZ8KDb+yipm1G1mDyrcXWV8j5Xbuiw/EvP47TII/KtXEDUc
JHvKQodpNY1ie1FFWNX9w6UHEuQR1SjFhdmmIuc3LCt64QbYmveDEaHb0EGf6rk/1D+Q7eJeQ6cVPsf0ZMfHJEA=
END`;

/** What happened, our verdict, and our verdict where gpgv is missing. */
const stories = [
  [
    'our copy of the key has expired',
    'new_key ed25519 sign 1y; publish; on 20201201 --quick-set-expire $key 30y; sign 20220101',
    'good',
    'signature-unchecked',
  ],
  [
    'the file has the key twice',
    'new_key ed25519 sign 1y; publish; on 20201201 --quick-set-expire $key 30y; publish; sign 20220101',
    'good',
    'good',
  ],
  [
    'the key is on a Brainpool curve',
    'new_key brainpoolP256r1 sign never; publish; sign 20220101',
    'good',
    'signature-unchecked',
  ],
  [
    'a subkey signs',
    'new_key ed25519 cert never; on 20200101 --quick-add-key $key ed25519 sign; publish; sign 20220101',
    'good',
    'good',
  ],
  [
    'it signs a text with stray line ends',
    `${plain}; printf 'a\\r\\r\\nb\\rc \\n' >data; sign 20220101 --textmode`,
    'good',
    'signature-unchecked',
  ],
  ["the signer's clock is ahead", `${plain}; sign $(date -d '2 days' +%Y%m%d)`, 'good', 'signature-unchecked'],
  ['it is in version 3', version3, 'good', 'not-a-signature'],
  ['the file has changed', `${plain}; sign 20220101; echo more >>data`, 'bad-signature', 'bad-signature'],
  ['the signature has expired', `${plain}; sign 20220101 --default-sig-expire 1d`, 'bad-signature', 'bad-signature'],
  [
    'it signs a text of its own',
    `${plain}; echo sums | on 20220101 --clearsign >data.asc`,
    'not-a-signature',
    'not-a-signature',
  ],
  [
    'the key is revoked',
    'new_key ed25519 sign never; sign 20220101; revoke; publish',
    'bad-signature',
    'bad-signature',
  ],
  ['a second copy of the key is revoked', `${plain}; sign 20220101; revoke; publish`, 'bad-signature', 'bad-signature'],
  [
    "the subkey's key is revoked",
    'new_key ed25519 cert never; on 20200101 --quick-add-key $key ed25519 sign; sign 20220101; revoke; publish',
    'bad-signature',
    'bad-signature',
  ],
];

test.each(stories)("the verdict is gpgv's when %s", async (story, script, wanted, withoutGpgv) => {
  const box = sandbox();
  onTestFinished(() => void box.sh('gpgconf --kill gpg-agent'));
  box.sh(`${tools}\n${script}\ngpg --dearmor <keys >keys.gpg`);
  const [signature, keyring] = ['data.asc', 'keys'].map((name) => readFileSync(box.path(name)));
  const verdict = (env) =>
    verifyDetached({ file: box.path('data'), signature, keyring, keyringName: 'keys', env }).then(
      () => 'good',
      ({ code }) => code,
    );
  expect([await verdict(box.env), await verdict({ PATH: '/nonexistent' })]).toEqual([wanted, withoutGpgv]);
  // Gpgv takes any key that it is given, even a revoked one.
  if (story.includes('revoked')) return;
  const { exitCode } = await box.run('gpgv', ['--keyring', box.path('keys.gpg'), 'data.asc', 'data']);
  expect(exitCode === 0).toBe(wanted === 'good');
});

test('an unknown critical notation is named, and the file is blamed only if it has changed', async () => {
  const box = sandbox();
  onTestFinished(() => void box.sh('gpgconf --kill gpg-agent'));
  box.sh(`${tools}\n${plain}; sign 20220101 --sig-notation '!terms@example.org=1'`);
  const [signature, keyring] = ['data.asc', 'keys'].map((name) => readFileSync(box.path(name)));
  const verify = () =>
    verifyDetached({ file: box.path('data'), signature, keyring, keyringName: 'keys', env: box.env });
  const refusal = (reason: string) => ({ code: 'bad-signature', message: expect.stringContaining(reason) });
  await expect(verify()).rejects.toMatchObject(refusal('critical notation'));
  box.sh('echo more >>data');
  await expect(verify()).rejects.toMatchObject(refusal('the file is not the one'));
});
