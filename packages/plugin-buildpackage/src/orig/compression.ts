import { basename, dirname } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import type { StoredTarball } from '@gbp-ts/core/pristine-tar';
import { compressionNamed, findOrigs, parseOrigName, type Compression, type Orig } from '@gbp-ts/core/tarball';
import { flag } from '../wording.ts';
import { hasContent } from './inspect.ts';
import type { OrigContext, OrigPlaces } from './types.ts';

type Wanted = Omit<Orig, 'compression'>;

/** Those that dpkg-source takes. */
const allowed = new Set<Compression | undefined>(['gzip', 'bzip2', 'lzma', 'xz']);

export function storedCompressions(stored: readonly StoredTarball[], wanted: Wanted): Compression[] {
  return stored.flatMap(({ name }) => {
    const orig = parseOrigName(name);
    const same = orig?.source === wanted.source && orig.version === wanted.version;
    return same && orig.component === wanted.component && allowed.has(orig.compression) ? [orig.compression] : [];
  });
}

function compressionIn(context: OrigContext, directory: string | undefined, wanted: Wanted): Compression | undefined {
  if (directory === undefined) return undefined;
  const named = findOrigs(directory, wanted.source, wanted.version).filter(
    ({ component, compression }) => component === wanted.component && allowed.has(compression),
  );
  const usable = named.filter(({ path }) => hasContent(path));
  if (usable.length < 2) return (usable[0] ?? named[0])?.compression;
  throw new GbpError(
    'several-origs',
    `${directory} holds more than one orig: ${usable.map(({ path }) => basename(path)).join(', ')}`,
    `Remove the wrong one, or choose with ${flag(context, 'compression')}.`,
  );
}

function askedCompression({ options }: OrigContext): Compression | undefined {
  const asked = compressionNamed(options.compression.toLowerCase());
  return allowed.has(asked) ? asked : undefined;
}

/** As in gbp, a value that names no compression counts as `auto`. */
export function compressionWarnings(context: OrigContext): string[] {
  const { compression } = context.options;
  if (askedCompression(context) || /^(auto)?$/i.test(compression)) return [];
  return [`Taking the compression '${compression}' for 'auto': an orig can have ${[...allowed].join(', ')}`];
}

/**
 * @param stored The pristine-tar branch's tarballs, the highest version first.
 * @param ofMain For a component, the main tarball's compression.
 */
export function chooseCompression(
  context: OrigContext,
  wanted: Wanted,
  { kept, output }: OrigPlaces,
  stored: readonly StoredTarball[],
  ofMain?: Compression,
): Compression {
  const asked = askedCompression(context);
  const inBranch = storedCompressions(stored, wanted);
  const turnedOff = !context.options['pristine-tar'] && context.origin('pristine-tar') !== 'default';
  if (asked && inBranch.includes(asked)) return asked;
  // In gbp.conf, the option is about new tarballs, and does not pass over the stored one.
  const insists = turnedOff || inBranch.length === 0 || context.origin('compression') === 'command-line';
  if (asked && insists && !ofMain) return asked;
  const newest = parseOrigName(stored[0]?.name ?? '')?.compression;
  return (
    (turnedOff ? undefined : inBranch[0]) ??
    compressionIn(context, kept, wanted) ??
    compressionIn(context, output, wanted) ??
    ofMain ??
    inBranch[0] ??
    (allowed.has(newest) ? newest : undefined) ??
    compressionIn(context, kept ? undefined : dirname(context.repository.root), wanted) ??
    'gzip'
  );
}
