import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { GbpError, isDirectory, readIfPresent, sha256File } from '@gbp-ts/core';
import { parseFirstParagraph, type Paragraph } from '@gbp-ts/core/control';
import type { Release } from '../release.ts';

export interface ListedEntry {
  readonly name: string;
  readonly size: number;
  readonly sha256: string;
}

/** A `.changes` or `.dsc`. */
export interface Manifest {
  readonly path: string;
  readonly fields: Paragraph;
  readonly entries: readonly ListedEntry[];
}

export function badChanges(message: string): GbpError {
  return new GbpError(
    'bad-changes',
    message,
    "Build it again from this commit, or drop --changes and let 'gbp upload' build.",
  );
}

export function readManifest(path: string): Manifest {
  const content = isDirectory(path) ? undefined : readIfPresent(path);
  if (!content) throw badChanges(`There is no file ${path}`);
  const fields = parseFirstParagraph(content, path);
  const entries = fields.lines('Checksums-Sha256').map((line) => {
    const [sha256 = '', size = '', name = ''] = line.split(/\s+/);
    return { name, size: Number(size), sha256 };
  });
  // dput goes by the other list, which must not name what was never checked.
  const names = fields.lines('Files').map((line) => line.split(/\s+/).at(-1) ?? '');
  const agree =
    names.toSorted().join('/') ===
    entries
      .map(({ name }) => name)
      .sort()
      .join('/');
  if (names.length > 0 && agree && names.every((name) => /^\w[^/]*$/.test(name))) return { path, fields, entries };
  throw badChanges(`${path} does not list the same plain file names under Files and Checksums-Sha256`);
}

export async function requireListedFiles({ path, entries }: Manifest): Promise<void> {
  for (const { name, size, sha256 } of entries) {
    const file = join(dirname(path), name);
    if (!existsSync(file)) throw badChanges(`${basename(path)} lists ${name}, which is not beside it`);
    if (statSync(file).size !== size || (await sha256File(file)) !== sha256) {
      throw badChanges(`${name} does not have the checksum that ${basename(path)} gives it`);
    }
  }
}

export function requireSameRelease({ path, fields }: Manifest, { top }: Release): void {
  const distribution = path.endsWith('.changes') ? { Distribution: top.distribution } : {};
  for (const [field, wanted] of Object.entries({ Source: top.source, Version: top.version, ...distribution })) {
    const found = fields.get(field) ?? 'nothing';
    if (found !== wanted) throw badChanges(`${basename(path)} has ${found} as its ${field}, and git has ${wanted}`);
  }
}
