import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GbpError, type Logger } from '@gbp-ts/core';
import { fileNameOf, labelOf } from '../ivy/names.ts';
import type { Resolution } from '../ivy/resolve.ts';
import type { Artifact, Descriptor } from '../ivy/types.ts';
import { artifactsInUse } from '../ivy/usage.ts';
import { verify } from './checksums.ts';
import { ownFiles } from './layout.ts';
import type { Store } from './store.ts';

interface ModuleFiles {
  readonly descriptor: Descriptor;
  readonly artifacts: readonly Artifact[];
}

export function dependencyFiles({ modules }: Resolution): ModuleFiles[] {
  return [...modules.values()].map((module) => ({ descriptor: module.descriptor, artifacts: artifactsInUse(module) }));
}

/** Where a file is published. It throws if the file is not there. */
export function publishedPath(store: Store, descriptor: Descriptor, artifact: Artifact): string {
  const path = join(store.directoryOf(descriptor), fileNameOf(artifact));
  if (existsSync(path)) return path;
  throw new GbpError(
    'artifact-not-published',
    `${labelOf(descriptor)} lacks its artifact: there is no ${path}`,
    'Restore the file from a backup, or publish the module again.',
  );
}

/**
 * Copies artifacts into one folder as `[artifact].[ext]`, and verifies the copies. Where modules share a file name,
 * the first keeps it and the others get `[organisation]-[module]-` in front.
 */
export async function retrieve(
  store: Store,
  modules: readonly ModuleFiles[],
  folder: string,
  log: Logger,
): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const taken = new Set<string>();
  for (const { descriptor, artifacts } of modules) {
    if (store.record(descriptor)) await verify(store, descriptor, ownFiles.descriptor);
    for (const artifact of artifacts) {
      const file = fileNameOf(artifact);
      let name = file;
      while (taken.has(name)) name = `${descriptor.organisation}-${descriptor.name}-${name}`;
      taken.add(name);
      // The sources may have a link of that name, which must not be written through.
      rmSync(join(folder, name), { force: true });
      await copyFile(publishedPath(store, descriptor, artifact), join(folder, name));
      const isVerified = await verify(store, descriptor, file, join(folder, name));
      if (!isVerified) log.warn(`${file} of ${labelOf(descriptor)} has no checksum, so it is not verified`);
    }
  }
}
