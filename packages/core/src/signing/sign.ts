import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import type { PrivateKey } from 'openpgp';
import { errorMessage, GbpError } from '../errors.ts';
import type { Processes } from '../process/types.ts';
import { drain, loadOpenPgp, packetsOf, streamedMessage, type OpenPgp } from './packets.ts';

interface SigningRequest {
  /** The absolute path of the file to sign. */
  readonly file: string;
  /** Ids, fingerprints or addresses. Without any: gpg's default key, or every key of `keyFile`. */
  readonly keyIds?: readonly string[] | undefined;
  /** Secret keys, armored or binary. With it, gpg is not needed. */
  readonly keyFile?: string | undefined;
  /** For the keys of `keyFile`. Gpg asks its agent. */
  readonly passphrase?: string | undefined;
}

function isNamedBy(key: PrivateKey, id: string): boolean {
  const wanted = id.toLowerCase();
  const hex = /^(?:0x)?([\da-f]{8,})!?$/.exec(wanted)?.[1];
  if (hex) return key.getKeys().some((part) => part.getFingerprint().endsWith(hex));
  return key.getUserIDs().some((user) => user.toLowerCase().includes(wanted));
}

async function unlockKeys(openpgp: OpenPgp, keyFile: string, request: SigningRequest): Promise<PrivateKey[]> {
  const { keyIds = [], passphrase = '' } = request;
  const all = await openpgp.readPrivateKeys({ binaryKeys: packetsOf(readFileSync(keyFile)) });
  const named = keyIds.map((id) => {
    const key = all.find((candidate) => isNamedBy(candidate, id));
    if (!key) throw new Error(`it has no key '${id}'`);
    return key;
  });
  const unlock = async (privateKey: PrivateKey): Promise<PrivateKey> =>
    privateKey.isDecrypted() ? privateKey : openpgp.decryptKey({ privateKey, passphrase });
  return Promise.all((named.length > 0 ? named : all).map(unlock));
}

type Form = 'detach-sign' | 'clearsign';

async function signWithKeyFile(keyFile: string, request: SigningRequest, form: Form): Promise<Buffer> {
  const openpgp = await loadOpenPgp();
  try {
    const signingKeys = await unlockKeys(openpgp, keyFile, request);
    if (form === 'clearsign') {
      const message = await openpgp.createCleartextMessage({ text: readFileSync(request.file, 'utf8') });
      return Buffer.from((await openpgp.sign({ message, signingKeys })).replaceAll('\r\n', '\n'));
    }
    const message = await streamedMessage(openpgp, request.file);
    // For any other format the library would drive the reading itself, and keep the whole file in memory.
    const signature = await openpgp.sign({ message, signingKeys, detached: true, format: 'object' });
    const armored = signature.armor() as unknown as AsyncIterable<string>;
    const [result] = await Promise.all([text(armored), drain(message.getLiteralData())]);
    return Buffer.from(result);
  } catch (cause) {
    throw new GbpError(
      'bad-key-file',
      `Cannot sign with ${keyFile}: ${errorMessage(cause)}`,
      'Write the file with gpg --export-secret-keys --armor KEY, and give the passphrase if the key has one.',
      { cause },
    );
  }
}

async function signWithGpg(processes: Processes, { file, keyIds = [] }: SigningRequest, form: Form): Promise<Buffer> {
  const keys = keyIds.map((id) => `--local-user=${id}`);
  const args = ['--no-tty', '--no-textmode', '--armor', `--${form}`, '--output=-', ...keys, '--', file];
  const { exitCode, stdout, stderr } = await processes.run('gpg', args, { check: false });
  if (exitCode === 0) return stdout;
  throw new GbpError(
    'signing-failed',
    `gpg could not sign ${file}:\n${stderr.trim()}`,
    'See gpg --list-secret-keys for the keys that you can use. On a terminal, gpg needs GPG_TTY=$(tty) to ask for a passphrase.',
  );
}

function sign(processes: Processes, request: SigningRequest, form: Form): Promise<Buffer> {
  return request.keyFile ? signWithKeyFile(request.keyFile, request, form) : signWithGpg(processes, request, form);
}

/** Returns a text file's content with its signature around it, as apt's `InRelease` has it. It writes nothing. */
export function signInline(processes: Processes, request: SigningRequest): Promise<Buffer> {
  return sign(processes, request, 'clearsign');
}

/** Returns an armored detached signature that holds one signature for each key. It writes nothing. */
export function signDetached(processes: Processes, request: SigningRequest): Promise<Buffer> {
  return sign(processes, request, 'detach-sign');
}
