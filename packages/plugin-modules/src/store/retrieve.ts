import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { GbpError, type Logger } from '@gbp-ts/core';
import { fileNameOf, labelOf } from '../ivy/names.ts';
import type { Artifact, Descriptor } from '../ivy/types.ts';
import { verify } from './checksums.ts';
import { ownFiles } from './layout.ts';
import type { Store } from './store.ts';

interface ModuleFiles {
  readonly descriptor: Descriptor;
  readonly artifacts: readonly Artifact[];
}

function notPublished(store: Store, descriptor: Descriptor, artifact: Artifact): GbpError {
  const file = fileNameOf(artifact);
  const place = descriptor.locate
    ? `its repository has no ${file}`
    : `there is no ${join(store.directoryOf(descriptor), file)}`;
  return new GbpError(
    'artifact-not-published',
    `${labelOf(descriptor)} lacks its artifact: ${place}`,
    "Check the artifact's name, type and classifier. Restore the file from a backup, or publish the module again.",
  );
}

interface Fetched {
  readonly path: string;
  /** Nothing for a file of our repository, whose copy is checked. */
  readonly isVerified?: boolean;
}

/** Brings an artifact from any repository to this machine. It throws if one that is required is not there. */
export async function fetchArtifact(
  store: Store,
  descriptor: Descriptor,
  artifact: Artifact,
): Promise<Fetched | undefined> {
  const ours = join(store.directoryOf(descriptor), fileNameOf(artifact));
  const found = descriptor.locate ? await descriptor.locate(artifact) : existsSync(ours) && { path: ours };
  if (found) return found;
  const path = artifact.url && (await (await store.elsewhere?.())?.fetch(artifact.url));
  if (path) return { path, isVerified: false };
  if (artifact.isOptional) return undefined;
  throw notPublished(store, descriptor, artifact);
}

/**
 * Copies artifacts into one folder as `[artifact](-[classifier]).[ext]`, and verifies the copies. Where modules share a file name,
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
      const fetched = await fetchArtifact(store, descriptor, artifact);
      if (!fetched) continue;
      const file = fileNameOf(artifact);
      let name = file;
      while (taken.has(name)) name = `${descriptor.organisation}-${descriptor.name}-${name}`;
      taken.add(name);
      // The sources may have a link of that name, which must not be written through.
      rmSync(join(folder, name), { force: true });
      await copyFile(fetched.path, join(folder, name));
      const isVerified = fetched.isVerified ?? (await verify(store, descriptor, file, join(folder, name)));
      if (!isVerified) log.warn(`${file} of ${labelOf(descriptor)} has no checksum, so it is not verified`);
    }
  }
}
