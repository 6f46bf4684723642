import { accessSync } from 'node:fs';
import { errorCode } from '../errors.ts';
import { findProgram } from '../process/programs.ts';
import { askGpgv } from './gpgv.ts';
import {
  badSignature,
  conditionalSignature,
  uncheckedSignature,
  unknownSigner,
  type VerificationRequest,
} from './request.ts';
import { verifyInProcess } from './verify-in-process.ts';

/**
 * Returns the fingerprints of the keyring's keys that signed the file. Signatures by other keys are passed over. The
 * verdict is gpgv's where that is installed and has one, except that a revoked key is refused.
 * It throws `bad-signature` only if that is certain. Any other code means that it cannot check.
 */
export async function verifyDetached(request: VerificationRequest): Promise<string[]> {
  const { file, env = process.env } = request;
  accessSync(file);
  const verdict = findProgram('gpgv', env) ? await askGpgv(request) : undefined;
  if (verdict?.kind === 'good') return verdict.signers;
  if (verdict?.kind === 'bad') throw badSignature(file, verdict.key, verdict.reason);
  if (verdict?.kind === 'conditional') throw conditionalSignature(file, verdict.key);
  if (verdict?.kind === 'unusable') throw uncheckedSignature(file, verdict.key, verdict.reason);
  try {
    // Unlike gpgv, it tells a key that was retired after it signed from one that was compromised.
    return await verifyInProcess(request);
  } catch (error) {
    if (verdict?.kind === 'revoked') throw badSignature(file, verdict.key, verdict.reason, error);
    const issuers = verdict?.kind === 'none' ? verdict.issuers : [];
    throw issuers.length > 0 && errorCode(error) === 'not-a-signature' ? unknownSigner(request, issuers) : error;
  }
}
