import { join } from 'node:path';
import { GbpError, readIfPresent, type Repository } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import { isNative, parseSourceFormat, type SourceFormat } from '@gbp-ts/core/control';
import { parseVersion } from '@gbp-ts/core/version';
import type { PackageEvent } from './events.ts';

export interface SourcePackage {
  readonly name: string;
  readonly version: string;
  readonly upstreamVersion: string;
  readonly distribution: string;
  readonly format: SourceFormat;
  readonly native: boolean;
}

export const changelogPath = 'debian/changelog';
export const formatPath = 'debian/source/format';

function parseSource(place: string, changelog: Buffer | undefined, formatFile: Buffer | undefined): SourcePackage {
  if (!changelog) {
    throw new GbpError(
      'not-a-package',
      `There is no ${changelogPath} in ${place}`,
      'Switch to the branch that holds the packaging. An export holds only committed files.',
    );
  }
  const { source: name, version, distribution } = readTopEntry(changelog);
  const { upstream } = parseVersion(version);
  const format = parseSourceFormat(formatFile);
  return { name, version, upstreamVersion: upstream, distribution, format, native: isNative(format, version) };
}

export function sourceInDirectory(directory: string): SourcePackage {
  const read = (path: string): Buffer | undefined => readIfPresent(join(directory, path));
  return parseSource(directory, read(changelogPath), read(formatPath));
}

/** Reads a text file as a checkout would show it: the file, or `debian` itself, may be a link. */
export async function readThroughLinks(
  repository: Repository,
  tree: string,
  path: string,
): Promise<Buffer | undefined> {
  const content = await repository.readFile(tree, path);
  // A link's target has no line end.
  if (content?.includes('\n')) return content;
  const input = `${tree}:${path}\n`;
  const { stdout } = await repository.git(['cat-file', '--batch=%(objecttype)', '--follow-symlinks'], { input });
  const header = 'blob\n';
  return stdout.toString('latin1', 0, header.length) === header ? stdout.subarray(header.length, -1) : undefined;
}

/** @param label What messages call the tree. */
export async function sourceInTree(repository: Repository, tree: string, label: string): Promise<SourcePackage> {
  const files = await Promise.all([changelogPath, formatPath].map((path) => readThroughLinks(repository, tree, path)));
  return parseSource(`'${label}'`, files[0], files[1]);
}

export function packageEvent({ name, version, distribution }: SourcePackage): PackageEvent {
  return { source: name, version, distribution };
}
