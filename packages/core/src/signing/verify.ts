import { accessSync } from 'node:fs';
import { basename } from 'node:path';
import type { Key, PartialConfig, SignaturePacket } from 'openpgp';
import { errorMessage, GbpError } from '../errors.ts';
import { drain, loadOpenPgp, packetsOf, streamedMessage, type OpenPgp } from './packets.ts';

interface VerificationRequest {
  /** The path of the signed file. */
  readonly file: string;
  /** Armored or binary, with one or several signatures. */
  readonly signature: Buffer;
  /** Armored or binary, with one or several keys. */
  readonly keyring: Buffer;
  /** What messages call the keyring, such as `debian/upstream/signing-key.asc`. */
  readonly keyringName: string;
}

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
  if (packets.length > 0) return packets;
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
    throw new GbpError(
      'bad-signature',
      `Bad signature on ${basename(file)} by key ${key.getFingerprint().toUpperCase()}: ${errorMessage(cause)}`,
      'Do not use this file. Fetch it and its signature again, and tell its author if the two still disagree.',
      { cause },
    );
  }
}

/**
 * Returns the fingerprints of the keyring's keys that signed the file. Throws unless there is one, or if any of their
 * signatures is bad. Signatures by other keys are passed over.
 */
export async function verifyDetached(request: VerificationRequest): Promise<string[]> {
  accessSync(request.file);
  const openpgp = await loadOpenPgp();
  const keys = await readKeyring(openpgp, request);
  const packets = await readSignatures(openpgp, request);
  const signers: string[] = [];
  for (const packet of packets) {
    const key = keys.find((candidate) => candidate.getKeys(packet.issuerKeyID).length > 0);
    if (!key) continue;
    await verifyOne(openpgp, request.file, packet, key);
    signers.push(key.getFingerprint().toUpperCase());
  }
  if (signers.length > 0) return signers;
  const issuers = packets.map(({ issuerKeyID }) => issuerKeyID.toHex().toUpperCase()).join(', ');
  throw new GbpError(
    'unknown-signer',
    `The signature of ${basename(request.file)} is by key ${issuers}, which is not in ${request.keyringName}`,
    'If the author has a new key, check it through another channel and add it there.',
  );
}
