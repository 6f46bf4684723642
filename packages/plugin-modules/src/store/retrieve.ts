import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { GbpError, listSome, type Logger } from '@gbp-ts/core';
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
 * Copies artifacts into a folder, and verifies the copies. Where modules share a file name, the first keeps it and the
 * others get `[organisation]-[module]-` in front.
 * @param pathOf Where an artifact goes within the folder. Usually `[artifact](-[classifier]).[ext]`.
 */
export async function retrieve<Module extends ModuleFiles>(
  store: Store,
  modules: readonly Module[],
  folder: string,
  log: Logger,
  pathOf: (artifact: Artifact, module: Module) => string = fileNameOf,
): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const taken = new Set<string>();
  const unverified = new Set<string>();
  for (const module of modules) {
    const { descriptor, artifacts } = module;
    if (store.record(descriptor)) await verify(store, descriptor, ownFiles.descriptor);
    for (const artifact of artifacts) {
      const fetched = await fetchArtifact(store, descriptor, artifact);
      if (!fetched) continue;
      const file = fileNameOf(artifact);
      let path = join(folder, pathOf(artifact, module));
      while (taken.has(path))
        path = join(dirname(path), `${descriptor.organisation}-${descriptor.name}-${basename(path)}`);
      taken.add(path);
      mkdirSync(dirname(path), { recursive: true });
      // The sources may have a link of that name, which must not be written through.
      rmSync(path, { force: true });
      await copyFile(fetched.path, path);
      const isVerified = fetched.isVerified ?? (await verify(store, descriptor, file, path));
      if (!isVerified) unverified.add(`${file} of ${labelOf(descriptor)}`);
    }
  }
  if (unverified.size > 0) log.warn(`Not verified, for lack of a checksum: ${listSome([...unverified])}`);
}
