import { basename } from 'node:path';
import { GbpError } from '../errors.ts';
import type { Environment } from '../process/types.ts';

export interface VerificationRequest {
  /** The path of the signed file. */
  readonly file: string;
  /** Armored or binary, with one or several signatures. */
  readonly signature: Buffer;
  /** Armored or binary, with one or several keys. */
  readonly keyring: Buffer;
  /** What messages call the keyring, such as `debian/upstream/signing-key.asc`. */
  readonly keyringName: string;
  /** Its PATH may have gpgv. The process's own unless given. */
  readonly env?: Environment;
}

export function badSignature(file: string, key: string, reason: string, cause?: unknown): GbpError {
  return new GbpError(
    'bad-signature',
    `Bad signature on ${basename(file)} by key ${key}: ${reason}`,
    'Do not use this file. Fetch it and its signature again, and tell its author if the two still disagree.',
    { cause },
  );
}

export function conditionalSignature(file: string, key: string): GbpError {
  return new GbpError(
    'bad-signature',
    `Bad signature on ${basename(file)} by key ${key}: it has a critical notation or field that gpgv does not know`,
    "The file is the one that was signed. See the signer's condition with 'gpg --list-packets SIGNATURE', and ask for a signature without it.",
  );
}

export function uncheckedSignature(file: string, key: string, reason: string, cause?: unknown): GbpError {
  return new GbpError(
    'signature-unchecked',
    `Cannot check the signature on ${basename(file)} by key ${key}: ${reason}`,
    "Install gpgv if it is missing, and fetch the author's key again.",
    { cause },
  );
}

export function unknownSigner({ file, keyringName }: VerificationRequest, issuers: readonly string[]): GbpError {
  return new GbpError(
    'unknown-signer',
    `Cannot check the signature on ${basename(file)}: it is by key ${issuers.join(', ')}, which is not in ${keyringName}`,
    'If the author has a new key, check it through another channel and add it there.',
  );
}
