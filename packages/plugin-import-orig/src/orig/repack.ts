import { accessSync, constants } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withProgress } from '@gbp-ts/core';
import { origName, tarExtension, writeTarball, type Compression, type Meter } from '@gbp-ts/core/tarball';
import type { ArchiveFormat } from '../archive/entries.ts';
import type { Entries } from '../archive/entry.ts';
import type { OrigContext } from './options.ts';
import type { Release } from './identify.ts';
import { archiveSuffix } from './names.ts';
import type { Source } from './obtain.ts';
import { parentDirectory } from './parent-directory.ts';

/** Whether both dpkg-source and pristine-tar take this format. */
export function isOrigFormat(format: ArchiveFormat): format is 'gzip' | 'bzip2' | 'xz' {
  return format === 'gzip' || format === 'bzip2' || format === 'xz';
}

function isWritable(directory: string): boolean {
  try {
    accessSync(directory, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

interface RepackRequest extends Release {
  readonly component: string | undefined;
  readonly original: Source;
  readonly format: ArchiveFormat;
  readonly entries: Entries;
  readonly meter: Meter;
}

/** As in gbp, beside the original: `foo-1.1.gbp.tar.gz` for a tarball, and the orig's name for anything else. */
function homeOf(context: OrigContext, request: RepackRequest, compression: Compression): string {
  const { original, format, component } = request;
  const parent = parentDirectory(context);
  if (context.options['files-excluded'] || component) return join(parent, origName({ ...request, compression }));
  const name = isOrigFormat(format)
    ? `${basename(original.home).replace(archiveSuffix, '')}.gbp.${tarExtension(compression)}`
    : origName({ ...request, compression });
  return join(isWritable(dirname(original.home)) ? dirname(original.home) : parent, name);
}

/** Writes the entries as a new tarball, which has the same bytes every time. */
export async function repack(context: OrigContext, request: RepackRequest): Promise<Source> {
  const compression = isOrigFormat(request.format) ? request.format : 'gzip';
  const home = homeOf(context, request, compression);
  const path = join(context.effects.temporaryDirectory(dirname(home)), basename(home));
  context.log.info(`Repacking '${basename(request.original.home)}' as '${home}'`);
  await withProgress(
    context.log,
    `Compressing ${basename(home)}`,
    () => writeTarball(context, path, request.entries, { compression }),
    () => request.meter.measure?.(),
  );
  return { path, home, placements: [{ file: path, path: home }] };
}
