import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { basename } from 'node:path';
import { checkAll, GbpError } from '@gbp-ts/core';
import type { PackageFile, SourcePackage } from './source-package.ts';

async function faultOf({ path, checksums }: PackageFile): Promise<string | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return 'it is missing';
  const other = checksums.find(({ size }) => size !== stats.size);
  if (other) return `its size is ${stats.size} bytes, not ${other.size}`;
  const sums = checksums.map((expected) => ({ ...expected, hash: createHash(expected.algorithm) }));
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    for (const { hash } of sums) hash.update(chunk as Buffer);
  }
  const wrong = sums.find(({ hash, digest }) => hash.digest('hex') !== digest);
  return wrong && `its ${wrong.algorithm} checksum differs`;
}

export function verifyChecksums({ path, files }: SourcePackage): Promise<void> {
  return checkAll(
    files.map((file) => async (): Promise<void> => {
      const fault = await faultOf(file);
      if (!fault) return;
      throw new GbpError(
        'dsc-file-wrong',
        `'${file.path}' is not the file that ${basename(path)} lists: ${fault}`,
        'Download it again, into the directory of the .dsc file.',
      );
    }),
  );
}
