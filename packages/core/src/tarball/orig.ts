import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compressionNamed, tarExtension, type Compression } from './compression.ts';

/** What the name of an orig tarball says. */
export interface Orig {
  readonly source: string;
  /** The upstream version, with no epoch. */
  readonly version: string;
  readonly component?: string | undefined;
  readonly compression: Compression;
}

export interface FoundOrig extends Orig {
  readonly path: string;
}

/** `foo_1.0.orig.tar.gz`, or `foo_1.0.orig-doc.tar.gz` for a component. */
export function origName({ source, version, component, compression }: Orig): string {
  return `${source}_${version}.orig${component ? `-${component}` : ''}.${tarExtension(compression)}`;
}

export function parseOrigName(name: string): Orig | undefined {
  const match = /^([^_/]+)_([^_/]+)\.orig(?:-([a-zA-Z0-9-]+))?\.tar(?:\.(\w+))?$/.exec(name);
  const [, source, version, component, suffix] = match ?? [];
  const compression = suffix === undefined ? 'none' : compressionNamed(suffix);
  if (!source || !version || !compression || !name.endsWith(tarExtension(compression))) return undefined;
  return { source, version, component, compression };
}

/** A version's main and component tarballs in a directory, by name alone: one may be empty or a dangling link. */
export function findOrigs(directory: string, source: string, version: string): FoundOrig[] {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(directory)
    .sort()
    .flatMap((name) => {
      const orig = parseOrigName(name);
      return orig?.source === source && orig.version === version ? [{ ...orig, path: join(directory, name) }] : [];
    });
}
