import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { decodeText, GbpError, readIfPresent, sha256File } from '@gbp-ts/core';
import { labelOf } from '../ivy/names.ts';
import type { RevisionId } from '../ivy/types.ts';
import type { Store } from './store.ts';

/** Ivy keeps a sum beside each file, named after its algorithm. The strongest come first. */
const ivySuffixes = ['SHA-512', 'sha512', 'SHA-256', 'sha256', 'sha1', 'md5'];

export async function ivyChecksum(path: string, suffix: string): Promise<string> {
  const hash = createHash(suffix.replace('-', ''));
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

async function matchesIvyChecksum(published: string, copy: string): Promise<boolean | undefined> {
  for (const suffix of ivySuffixes) {
    const saved = readIfPresent(`${published}.${suffix}`);
    // Some tools write the file's name before or after the sum.
    if (saved)
      return decodeText(saved)
        .toLowerCase()
        .includes(await ivyChecksum(copy, suffix));
  }
  return undefined;
}

/** Checks a published file, or a copy of it, by our record or else by Ivy's sum. False if there is neither. */
export async function verify(store: Store, id: RevisionId, file: string, copy?: string): Promise<boolean> {
  const published = join(store.directoryOf(id), file);
  const recorded = store.record(id)?.sha256[file];
  const path = copy ?? published;
  const matches = recorded ? recorded === (await sha256File(path)) : await matchesIvyChecksum(published, path);
  if (matches !== false) return matches === true;
  throw new GbpError(
    'checksum-mismatch',
    `${published} has changed since ${labelOf(id)} was published: its checksum is wrong`,
    'Restore the file from a backup, or release the module again.',
  );
}
