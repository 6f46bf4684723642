import { basename, extname, join } from 'node:path';
import { withProgress } from '@gbp-ts/core';
import { origName, type Meter } from '@gbp-ts/core/tarball';
import { detectFormat, readEntries, type ArchiveFormat } from '../archive/entries.ts';
import type { Entries } from '../archive/entry.ts';
import { filtered, removesAny, tarFilter } from '../archive/filters.ts';
import type { OrigContext } from './options.ts';
import { readExclusions } from './files-excluded.ts';
import type { Release } from './identify.ts';
import type { Source } from './obtain.ts';
import { parentDirectory, type Placement } from './parent-directory.ts';
import { isOrigFormat, repack } from './repack.ts';
import type { Situation } from './situation.ts';

interface Part {
  readonly original: Source;
  /** Nothing for the main tarball. */
  readonly component?: string;
  readonly signature: Buffer | undefined;
}

/** One archive, ready for git. */
export interface PreparedPart {
  readonly component: string | undefined;
  /** What messages call it. */
  readonly title: string;
  /** What goes into git. */
  readonly entries: Entries;
  readonly meter: Meter;
  /** The tarball for pristine-tar, with its name as an orig. */
  readonly path: string;
  /** Where that is once the import has succeeded. */
  readonly home: string;
  readonly name: string;
  readonly signature: Buffer | undefined;
  readonly placements: readonly Placement[];
}

async function passThroughHook(
  context: OrigContext,
  release: Release,
  { entries, meter, title }: Pick<PreparedPart, 'entries' | 'meter' | 'title'>,
): Promise<Entries> {
  const cwd = context.effects.temporaryDirectory(parentDirectory(context));
  const { unpack } = await import('../archive/unpack.ts');
  const directory = await withProgress(
    context.log,
    `Unpacking ${title}`,
    () => unpack(entries, title, cwd),
    () => meter.measure?.(),
  );
  await context.emit('import-orig:postunpack', {
    cwd,
    env: { GBP_TMP_DIR: cwd, GBP_SOURCES_DIR: directory, GBP_GIT_DIR: context.repository.gitDir },
    source: release.source,
    upstreamVersion: release.version,
    directory,
  });
  const { readDirectory } = await import('../archive/directory.ts');
  return readDirectory(context, directory, directory === cwd ? `${release.source}-${release.version}` : undefined);
}

/** gbp's spelling, which for a zip file or a plain tar is not one that dpkg-source takes. */
function nameAsOrig(release: Release, component: string | undefined, format: ArchiveFormat, home: string): string {
  const isCompressedTar = format !== 'zip' && format !== 'none' && format !== 'directory';
  const name = origName({ ...release, component, compression: isCompressedTar ? format : 'none' });
  return isCompressedTar ? name : name + extname(home);
}

function linksTo(context: OrigContext, { home }: Source, name: string, isSigned: boolean): Placement[] {
  const path = join(parentDirectory(context), name);
  if (!context.options['symlink-orig'] || basename(home) === name) return [];
  return [{ path, link: home }, ...(isSigned ? [{ path: `${path}.asc`, link: `${home}.asc` }] : [])];
}

/** Applies filters, `Files-Excluded` and the postunpack hook, and repacks where they or the format call for it. */
export async function prepare(
  context: OrigContext,
  situation: Situation,
  release: Release,
  part: Part,
): Promise<PreparedPart> {
  const { options } = context;
  const { original, component, signature } = part;
  const title = basename(original.home);
  const format = detectFormat(original.path);
  const exclusions = options['files-excluded']
    ? await readExclusions(context, situation.debian.tip, original, component)
    : undefined;
  const filters = [...(exclusions ? [exclusions] : []), ...options.filter.map(tarFilter)];
  const hooked = !component && context.hasListeners('import-orig:postunpack');
  const meter: Meter = {};
  let entries = filtered(readEntries(context, original.path, meter), filters);
  if (hooked) entries = await passThroughHook(context, release, { entries, meter, title });

  const altered = filters.length > 0 || hooked;
  const { usesPristineTar } = situation;
  // gbp repacks no component, so one that loses nothing keeps its bytes and its signature.
  const isUnaffected = async (): Promise<boolean> =>
    component !== undefined && !(await removesAny(readEntries(context, original.path), filters));
  const repacks =
    exclusions !== undefined ||
    (isOrigFormat(format)
      ? altered && usesPristineTar && options['filter-pristine-tar'] && !(await isUnaffected())
      : usesPristineTar || (altered && !component));
  if (!repacks) {
    const name = nameAsOrig(release, component, format, original.home);
    const links = format === 'directory' || component ? [] : linksTo(context, original, name, signature !== undefined);
    return {
      component,
      title,
      entries,
      meter,
      path: original.path,
      home: original.home,
      name,
      signature,
      placements: [...original.placements, ...links],
    };
  }

  const repacked = await repack(context, { ...release, component, original, format, entries, meter });
  const name = nameAsOrig(release, component, detectFormat(repacked.path), repacked.home);
  const links = linksTo(context, repacked, name, false);
  // A signature under the orig's name is the original's, and would make dpkg-source reject the new tarball.
  const stale = { path: `${links[0]?.path ?? repacked.home}.asc`, stale: true } as const;
  const placements = [...original.placements, ...repacked.placements, ...links, stale];
  return {
    component,
    title,
    entries: readEntries(context, repacked.path, meter),
    meter,
    path: repacked.path,
    home: repacked.home,
    name,
    signature: undefined,
    placements,
  };
}
