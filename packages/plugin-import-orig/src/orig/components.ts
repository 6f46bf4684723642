import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { GbpError } from '@gbp-ts/core';
import { findOrigs } from '@gbp-ts/core/tarball';
import { detectFormat } from '../archive/entries.ts';
import type { Release } from './identify.ts';
import { localSource, type Source } from './obtain.ts';

/** The component's tarball beside the main one. It may be compressed in another way. */
export function findComponent(main: Source, { source, version }: Release, component: string): Source {
  const candidates = [main.path, main.home]
    .flatMap((path) => findOrigs(dirname(path), source, version))
    .filter((orig) => orig.component === component && existsSync(orig.path));
  const format = detectFormat(main.path);
  const found = candidates.find(({ compression }) => compression === format) ?? candidates[0];
  if (found) return localSource(found.path);
  throw new GbpError(
    'no-component-tarball',
    `There is no ${source}_${version}.orig-${component}.tar.* beside '${basename(main.path)}' in ${dirname(main.home)}`,
    "Put the component's tarball there. A component's name has only letters, digits and hyphens.",
  );
}
