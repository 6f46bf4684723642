import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { collect, startProcess } from '../process/start.ts';
import { blocksOf } from './packets.ts';
import type { VerificationRequest } from './request.ts';

export type Verdict =
  | { readonly kind: 'good'; readonly signers: string[] }
  | { readonly kind: 'bad' | 'revoked' | 'unusable'; readonly key: string; readonly reason: string }
  /** The file is the signed one, but the signer set a condition that gpgv does not know. */
  | { readonly kind: 'conditional'; readonly key: string }
  /** It can read no signature, or has no key or no algorithm for any. */
  | { readonly kind: 'none'; readonly issuers: string[] };

/** Libgpg-error's numbers for a key that is missing and an algorithm that is unknown. */
const beyondGpgv = ['9', '4'];

/** Reads the status lines, which GnuPG's file DETAILS describes. */
function judge(status: string, exitCode: number, stderr: string): Verdict {
  const lines = status.split('\n').map((line) => line.split(' ').slice(1));
  const all = (keyword: string): string[][] => lines.filter(([first]) => first === keyword);
  const refused = all('BADSIG');
  // The status is that of a changed file. Only the message, which needs the file to match, tells them apart.
  if (refused[0]?.[1] && stderr.match(/^gpgv: assuming bad signature .* critical bit$/gm)?.length === refused.length) {
    return { kind: 'conditional', key: refused[0][1] };
  }
  for (const [keyword, kind, reason] of [
    ['BADSIG', 'bad', 'the file is not the one that was signed'],
    ['EXPSIG', 'bad', 'the signature has expired'],
    ['REVKEYSIG', 'revoked', 'the key is revoked'],
  ] as const) {
    const key = all(keyword)[0]?.[1];
    if (key) return { kind, key, reason };
  }
  const unchecked = all('ERRSIG');
  const signers = all('VALIDSIG').map((fields) => fields[10] ?? fields[1] ?? '');
  if (signers.length > 0 && (exitCode === 0 || unchecked.length > 0)) return { kind: 'good', signers };
  const key = signers[0] ?? unchecked.find((fields) => !beyondGpgv.includes(fields[6] ?? ''))?.[1];
  if (key) return { kind: 'unusable', key, reason: stderr.trim().split('\n').at(-1) ?? '' };
  return { kind: 'none', issuers: unchecked.map((fields) => fields[1] ?? '') };
}

/** Calls gpgv as uscan and dpkg-source do: with these keys alone. */
async function runGpgv({ file, signature, env = process.env }: VerificationRequest, keys: Buffer): Promise<Verdict> {
  // Gpgv cannot use secret keys, and they must not be copied.
  if ([0x94, 0x95, 0x96, 0xc5].includes(keys[0] ?? 0)) return { kind: 'none', issuers: [] };
  const home = mkdtempSync(join(tmpdir(), 'gbp-gpgv-'));
  try {
    writeFileSync(join(home, 'keys.gpg'), keys);
    const args = ['--homedir', home, '--status-fd=1', '--keyring', join(home, 'keys.gpg'), '--', '-', resolve(file)];
    const launch = { cwd: home, env: { ...env, LC_ALL: 'C' }, check: false };
    const { text, exitCode, stderr } = await collect(startProcess('gpgv', args, launch), signature);
    return judge(text, exitCode, stderr);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** Gpgv reads only the first copy of a key, so a revocation that was appended to the file needs a second look. */
export async function askGpgv(request: VerificationRequest): Promise<Verdict> {
  const blocks = blocksOf(request.keyring);
  const verdict = await runGpgv(request, Buffer.concat(blocks));
  if (verdict.kind !== 'good' || blocks.length < 2) return verdict;
  const byLastCopy = await runGpgv(request, Buffer.concat(blocks.toReversed()));
  return byLastCopy.kind === 'revoked' ? byLastCopy : verdict;
}
