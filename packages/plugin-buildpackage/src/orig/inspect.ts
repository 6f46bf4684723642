import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { errorCode, GbpError } from '@gbp-ts/core';
import { matchesStoredTarball, type StoredTarball } from '@gbp-ts/core/pristine-tar';
import { checkTarball, detectCompression, type Compression } from '@gbp-ts/core/tarball';
import { Records } from '../records.ts';
import { flag } from '../wording.ts';
import type { OrigContext, OrigStep } from './types.ts';

/** Reading a whole tarball takes as long as exporting it, so each file is read once. */
interface Inspection {
  readonly stamp: string;
  /** The tip of the pristine-tar branch when the file was found to be the stored one. */
  readonly storedAt: string | undefined;
}

const inspections = (context: OrigContext): Records<Inspection> => new Records(context, 'origs');

function stampOf(path: string): string {
  const { dev, ino, size, ctimeNs } = statSync(path, { bigint: true });
  return [dev, ino, size, ctimeNs].join(':');
}

/** An empty file or a dangling link is what an interrupted run leaves, and counts as none. */
export function hasContent(path: string): boolean {
  try {
    return Boolean(statSync(path, { throwIfNoEntry: false })?.size);
  } catch (error) {
    if (errorCode(error) === 'ELOOP' || errorCode(error) === 'ENOTDIR') return false;
    throw error;
  }
}

async function requireWhole(context: OrigContext, path: string, compression: Compression): Promise<void> {
  const unusable = (message: string): GbpError =>
    new GbpError(
      'bad-orig',
      message,
      `Remove it or put the right file there, or pass ${flag(context, 'force-create')}.`,
    );
  try {
    const actual = detectCompression(path);
    if (actual !== compression) throw unusable(`'${path}' is misnamed: its compression is ${actual}`);
    await checkTarball(context, path);
  } catch (error) {
    throw error instanceof GbpError && /tarball/.test(error.code) ? unusable(error.message) : error;
  }
}

/** Throws if the file is no whole tarball, and says whether it is the stored one. */
export async function inspectOrig(
  context: OrigContext,
  path: string,
  compression: Compression,
  stored: StoredTarball | undefined,
): Promise<boolean> {
  const record = inspections(context).read(basename(path));
  const known = record?.stamp === stampOf(path) ? record : undefined;
  if (stored && known?.storedAt === stored.commit) return true;
  if (stored && statSync(path).isFile() && (await matchesStoredTarball(context, stored, path))) return true;
  if (!known) await requireWhole(context, path, compression);
  return false;
}

/** The stored tarball, if this one has its bytes. */
export function storedTwin({ from, stored }: OrigStep): StoredTarball | undefined {
  return from.kind === 'pristine-tar' || (from.kind === 'file' && from.matchesStored) ? stored : undefined;
}

export async function rememberOrig(context: OrigContext, path: string, step: OrigStep): Promise<void> {
  if (step.isAside) return;
  const storedAt = storedTwin(step)?.commit;
  const [records, stamp] = [inspections(context), stampOf(path)];
  const old = records.read(basename(path));
  if (old?.stamp !== stamp || old.storedAt !== storedAt) await records.write(basename(path), { stamp, storedAt });
}
