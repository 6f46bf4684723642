import { basename } from 'node:path';
import type { Key, PartialConfig, SignaturePacket } from 'openpgp';
import { errorMessage, GbpError } from '../errors.ts';
import { drain, loadOpenPgp, packetsOf, streamedMessage, type OpenPgp } from './packets.ts';
import { badSignature, uncheckedSignature, unknownSigner, type VerificationRequest } from './request.ts';

/** The library's own type for this comes from a package that it does not install. */
interface Verification {
  readonly data: ReadableStream<Uint8Array>;
  readonly signatures: readonly { readonly verified: Promise<true> }[];
}

/** Accepts what gpgv accepts: old upstream keys are DSA or short, sign with SHA-1, and get their life extended. */
function policy({ enums }: OpenPgp): PartialConfig {
  return {
    minRSABits: 1024,
    rejectPublicKeyAlgorithms: new Set(),
    rejectHashAlgorithms: new Set([enums.hash.md5]),
    rejectMessageHashAlgorithms: new Set([enums.hash.md5]),
    allowMissingKeyFlags: true,
    allowInsecureVerificationWithReformattedKeys: true,
    enableParsingV5Entities: true,
  };
}

async function readKeyring(openpgp: OpenPgp, { keyring, keyringName }: VerificationRequest): Promise<Key[]> {
  try {
    return await openpgp.readKeys({ binaryKeys: packetsOf(keyring), config: policy(openpgp) });
  } catch (cause) {
    throw new GbpError(
      'bad-keyring',
      `${keyringName} holds no OpenPGP key that can be read: ${errorMessage(cause)}`,
      'Write it again with gpg --export --armor KEY.',
      { cause },
    );
  }
}

async function readSignatures(openpgp: OpenPgp, { file, signature }: VerificationRequest): Promise<SignaturePacket[]> {
  const packets = await openpgp.readSignature({ binarySignature: packetsOf(signature), config: policy(openpgp) }).then(
    (parsed) => parsed.packets.filter((packet) => packet instanceof openpgp.SignaturePacket),
    () => [],
  );
  if (packets.length > 0 && !signature.includes('-----BEGIN PGP SIGNED MESSAGE')) return packets;
  throw new GbpError(
    'not-a-signature',
    `The signature of ${basename(file)} is not a detached OpenPGP signature`,
    'Fetch the signature again, and check that its address leads to no error page.',
  );
}

/** One signature at a time: for several the library would hold the whole file in memory. */
async function verifyOne(openpgp: OpenPgp, file: string, packet: SignaturePacket, key: Key): Promise<void> {
  const packets = new openpgp.PacketList<SignaturePacket>();
  packets.push(packet);
  try {
    const { data, signatures } = (await openpgp.verify({
      message: await streamedMessage(openpgp, file),
      signature: new openpgp.Signature(packets),
      verificationKeys: key.toPublic(),
      format: 'binary',
      config: policy(openpgp),
    })) as Verification;
    await drain(data);
    if (!(await signatures[0]?.verified)) throw new Error('it does not sign a file');
  } catch (cause) {
    const reason = errorMessage(cause);
    // The library and gpgv disagree on the line ends of a text, on expired keys and on clocks.
    const isMismatch =
      packet.signatureType === openpgp.enums.signature.binary &&
      /^(Signed digest did not match|Signature verification failed)$/.test(reason);
    const refusal =
      isMismatch || /key is revoked|^Signature is expired/.test(reason) ? badSignature : uncheckedSignature;
    throw refusal(file, key.getFingerprint().toUpperCase(), reason, cause);
  }
}

/** Another copy in the file may extend the key, or revoke it. */
async function withOtherCopies(openpgp: OpenPgp, key: Key, keys: readonly Key[]): Promise<Key> {
  let merged = key.toPublic();
  for (const copy of keys) {
    if (copy === key || copy.getFingerprint() !== key.getFingerprint()) continue;
    merged = await merged
      .update(copy.toPublic(), undefined, { ...openpgp.config, ...policy(openpgp) })
      .catch(() => merged);
  }
  return merged;
}

/** For where gpgv is missing, or cannot use the key. */
export async function verifyInProcess(request: VerificationRequest): Promise<string[]> {
  const openpgp = await loadOpenPgp();
  const keys = await readKeyring(openpgp, request);
  const packets = await readSignatures(openpgp, request);
  const signers: string[] = [];
  for (const packet of packets) {
    const key = keys.find((candidate) => candidate.getKeys(packet.issuerKeyID).length > 0);
    if (!key) continue;
    await verifyOne(openpgp, request.file, packet, await withOtherCopies(openpgp, key, keys));
    signers.push(key.getFingerprint().toUpperCase());
  }
  if (signers.length > 0) return signers;
  throw unknownSigner(
    request,
    packets.map(({ issuerKeyID }) => issuerKeyID.toHex().toUpperCase()),
  );
}
