import { decodeText, type Repository } from '@gbp-ts/core';
import type { PackageReader } from './patches.ts';

/** A file of a commit as a checkout would show it: `debian` is often a link into the tree. */
export async function readCommitted(repository: Repository, commit: string, path: string): Promise<Buffer | undefined> {
  const plain = await repository.readFile(commit, path);
  if (plain?.includes('\n')) return plain;
  const { stdout } = await repository.git(['cat-file', '--batch', '--follow-symlinks'], {
    input: `${commit}:${path}\n`,
  });
  const start = stdout.indexOf('\n') + 1;
  return /^[\da-f]+ blob /.test(stdout.toString('latin1', 0, start)) ? stdout.subarray(start, -1) : undefined;
}

/** The text of `debian/source/options` and `local-options`. */
export async function readSourceOptions(read: PackageReader): Promise<string> {
  const files = await Promise.all(['options', 'local-options'].map(async (name) => read(`debian/source/${name}`)));
  return files.map((file) => (file ? decodeText(file) : '')).join('\n');
}

/** Whether that text has dpkg-source turn changes of upstream's files into a patch by itself. */
export function commitsByItself(sourceOptions: string): boolean {
  return /^[ \t-]*(single-debian-patch|auto-commit)/m.test(sourceOptions);
}
