import { decodeText, GbpError } from '@gbp-ts/core';
import { parseFirstParagraph } from '@gbp-ts/core/control';
import { copyrightFilter, type Filter } from '../archive/filters.ts';
import { readPackagingFile } from '../history/packaging.ts';
import type { OrigContext } from './command.ts';

export interface Exclusions {
  readonly filter: Filter;
  /** The patterns that have matched nothing so far. */
  readonly unused: ReadonlySet<string>;
}

/** What `debian/copyright` excludes from the main tarball or from a component's, if anything. */
export async function readExclusions(
  context: OrigContext,
  debianTip: string | undefined,
  component: string | undefined,
): Promise<Exclusions | undefined> {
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
  const unused = new Set(excluded.map(({ pattern }) => pattern));
  return {
    unused,
    filter(name): boolean {
      const hits = excluded.filter(({ matches }) => matches(name));
      for (const { pattern } of hits) unused.delete(pattern);
      return hits.length > 0 && !included.some((matches) => matches(name));
    },
  };
}
