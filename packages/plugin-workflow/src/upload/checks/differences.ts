import { join } from 'node:path';
import { compare, countOf, isPackaging, isSameFile, listDirectory, listPaths } from '../../sources/listing.ts';
import type { Differences, Listing } from '../../sources/listing.ts';
import type { UploadContext } from '../options.ts';
import type { Release } from '../release.ts';

export interface Comparison extends Differences {
  /** These differ only as `.gitattributes` tells git to export them. */
  readonly converted: readonly string[];
}

async function listExport(context: UploadContext, commit: string): Promise<Listing> {
  const [scratch, tree] = [context.effects.temporaryDirectory(), context.effects.temporaryDirectory()];
  const archive = join(scratch, 'export.tar');
  await context.repository.git([
    '-c',
    'core.attributesFile=/dev/null',
    'archive',
    '--format=tar',
    '-o',
    archive,
    commit,
  ]);
  await context.start('tar', ['-xf', archive], { cwd: tree, env: { TAR_OPTIONS: undefined } }).done;
  return listDirectory(context, tree);
}

export const submodulesOf = ({ files }: Release): string[] =>
  [...files].flatMap(([path, { mode }]) => (mode === '160000' ? [path] : []));

/** How some files depart from the commit. Git holds none of a submodule's, so those are left out. */
export async function compareWithGit(
  context: UploadContext,
  release: Release,
  actual: Listing,
  matters: (path: string) => boolean,
): Promise<Comparison> {
  const submodules = submodulesOf(release);
  const counts = (path: string): boolean =>
    matters(path) && !submodules.some((top) => `${path}/`.startsWith(`${top}/`));
  const plain = compare(release.files, actual, counts);
  if (countOf(plain) === 0) return { ...plain, converted: [] };
  const exported = await listExport(context, release.commit);
  const isConverted = (path: string): boolean => !isPackaging(path) && isSameFile(exported.get(path), actual.get(path));
  return {
    ...compare(release.files, actual, (path) => counts(path) && !isConverted(path)),
    converted: [...plain.changed, ...plain.removed].filter(isConverted),
  };
}

/** Indented lines for a message. @param other What was compared with git. */
export function describe({ changed, added, removed }: Differences, other: string): string {
  const kinds = { changed, [`only in ${other}`]: added, 'only in git': removed };
  return Object.entries(kinds)
    .flatMap(([kind, paths]) => (paths.length > 0 ? [`\n  ${kind}: ${listPaths(paths)}`] : []))
    .join('');
}

export function warnOfConversions({ log }: UploadContext, { converted }: Comparison): void {
  if (converted.length > 0) log.warn(`.gitattributes leaves out or converts ${listPaths(converted)}`);
}
