import { utf8OrLatin1 } from '@gbp-ts/core';
import type { Entries, Entry } from './entry.ts';
import { globPrefixMatcher } from './glob.ts';

/** Whether to leave out the entry of this name, which is as the archive has it but for a last slash. */
export type Filter = (name: string) => boolean;

/** As `tar --exclude`: the pattern may start after any slash, and takes all that is below a match. */
export function tarFilter(pattern: string): Filter {
  const matches = globPrefixMatcher(`*/${pattern}/`, { brackets: true });
  return (name) => matches(`/${name}/`);
}

/** As mk-origtargz reads `Files-Excluded`: the pattern starts at the top, with or without the leading directory. */
export function copyrightFilter(pattern: string): Filter {
  const matches = globPrefixMatcher(`${pattern.replace(/^\.\/|\/$/g, '')}/`, { brackets: false });
  return (stored) => {
    const name = stored.replace(/^\.\//, '');
    return matches(`${name}/`) || matches(`${name.slice(name.indexOf('/') + 1)}/`);
  };
}

export const nameForFilters = ({ path }: Entry): string => utf8OrLatin1(path).replace(/\/$/, '');

async function* skipping(entries: Entries, filters: readonly Filter[]): AsyncGenerator<Entry> {
  for await (const entry of entries) {
    const name = nameForFilters(entry);
    if (!filters.some((filter) => filter(name))) yield entry;
  }
}

export async function removesAny(entries: Entries, filters: readonly Filter[]): Promise<boolean> {
  for await (const entry of entries) {
    if (filters.some((filter) => filter(nameForFilters(entry)))) return true;
  }
  return false;
}

export function filtered(entries: Entries, filters: readonly Filter[]): Entries {
  return filters.length > 0 ? skipping(entries, filters) : entries;
}
