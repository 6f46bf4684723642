import type { TarEntry } from '@gbp-ts/core/tarball';

/** A member of a tarball, zip file or directory. */
export type Entry = Omit<TarEntry, 'offset'>;

export type Entries = AsyncIterable<Entry> | Iterable<Entry>;
