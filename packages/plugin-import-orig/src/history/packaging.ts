import { join } from 'node:path';
import { readIfPresent, type Context } from '@gbp-ts/core';
import { readTopEntry } from '@gbp-ts/core/changelog';
import { tryParseVersion, type Version } from '@gbp-ts/core/version';

export interface Packaged {
  readonly source: string;
  readonly version: Version | undefined;
}

/** A file of the packaging: the Debian branch's, whichever branch is checked out, else the work tree's. */
export async function readPackagingFile(
  { repository }: Context<unknown>,
  debianTip: string | undefined,
  path: string,
): Promise<Buffer | undefined> {
  const committed = debianTip ? await repository.readFile(debianTip, path) : undefined;
  return committed ?? (repository.bare ? undefined : readIfPresent(join(repository.root, path)));
}

/** What the changelog says, if there is one. */
export async function readPackaged(
  context: Context<unknown>,
  debianTip: string | undefined,
): Promise<Packaged | undefined> {
  const changelog = await readPackagingFile(context, debianTip, 'debian/changelog');
  if (!changelog) return undefined;
  const { source, version } = readTopEntry(changelog);
  return { source, version: tryParseVersion(version) };
}
