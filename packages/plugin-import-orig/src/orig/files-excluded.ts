import { basename } from 'node:path';
import { decodeText, GbpError, listSome } from '@gbp-ts/core';
import { parseFirstParagraph } from '@gbp-ts/core/control';
import { readEntries } from '../archive/entries.ts';
import { copyrightFilter, nameForFilters, type Filter } from '../archive/filters.ts';
import { readPackagingFile } from '../history/packaging.ts';
import type { OrigContext } from './options.ts';
import type { Source } from './obtain.ts';

/** What `debian/copyright` excludes from the main tarball or from a component's. Nothing if that removes no entry. */
export async function readExclusions(
  context: OrigContext,
  debianTip: string | undefined,
  { path, home }: Source,
  component: string | undefined,
): Promise<Filter | undefined> {
  const copyright = await readPackagingFile(context, debianTip, 'debian/copyright');
  if (!copyright) {
    throw new GbpError(
      'no-copyright-file',
      '--files-excluded needs debian/copyright',
      'Commit it on the Debian branch.',
    );
  }
  // A copyright file need not be machine-readable.
  const header = /^Files-Excluded/im.test(decodeText(copyright))
    ? parseFirstParagraph(copyright, 'debian/copyright')
    : undefined;
  const patterns = (field: string): string[] =>
    (header?.get(component ? `${field}-${component}` : field) ?? '').split(/\s+/).filter(Boolean);
  const excluded = patterns('Files-Excluded').map((pattern) => ({ pattern, matches: copyrightFilter(pattern) }));
  const included = patterns('Files-Included').map(copyrightFilter);
  if (excluded.length === 0) {
    if (!component) context.log.warn('The first paragraph of debian/copyright has no Files-Excluded');
    return undefined;
  }

  let unused = excluded;
  for await (const entry of readEntries(context, path)) {
    const name = nameForFilters(entry);
    unused = unused.filter(({ matches }) => !matches(name));
    if (unused.length === 0) break;
  }
  const idle = unused.map(({ pattern }) => pattern);
  if (idle.length > 0) context.log.warn(`Nothing in '${basename(home)}' matches Files-Excluded: ${listSome(idle)}`);
  if (idle.length === excluded.length) return undefined;
  return (name) => excluded.some(({ matches }) => matches(name)) && !included.some((matches) => matches(name));
}
