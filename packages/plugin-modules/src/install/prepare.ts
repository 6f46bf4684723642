import { mkdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { join, relative } from 'node:path';
import { hostNames } from '../host.ts';
import { fileNameOf, labelOf } from '../ivy/names.ts';
import { describeEviction } from '../ivy/resolve.ts';
import { distinctFiles } from '../ivy/usage.ts';
import type { Properties } from '../properties.ts';
import { verify } from '../store/checksums.ts';
import { fetchArtifact, retrieve } from '../store/retrieve.ts';
import { resourcesOf, type Contents } from './parts.ts';
import { layerProperties } from './properties.ts';
import { fillTree } from './tokens.ts';
import type { Installation } from './types.ts';
import { unzip } from './unzip.ts';

const isPropertiesSource = (file: string): boolean => /^(shared\/)?install\/[^/]*\.properties$/.test(file);

/** From the most general layer to the most specific. Within one, the site beats the module, which beats the shared one. */
function propertyFiles({ config, descriptor, environment }: Installation, contents: Contents, root: string): string[] {
  const layers = ['defaults', contents.category, descriptor.name, environment, ...hostNames()];
  const site = config.settingsOf(descriptor.name).path('properties');
  const folders = [...contents.parts.map(({ folder }) => join(root, folder, 'install')), ...(site ? [site] : [])];
  return layers.flatMap((layer) => (layer ? folders.map((folder) => join(folder, `${layer}.properties`)) : []));
}

function loadProperties(installation: Installation, contents: Contents, root: string): Properties {
  const { context, store, descriptor, environment, place, log } = installation;
  const release = store.record(descriptor)?.release;
  const fixed = {
    'module.name': descriptor.name,
    'module.version': descriptor.revision,
    'release.name': release?.name ?? '',
    'release.number': release?.number.toString() ?? '',
    'install.env': environment,
    'install.host': hostname(),
    'install.dir': place.current,
  };
  return layerProperties(propertyFiles(installation, contents, root), fixed, context.env, (file) => {
    log.info(`Reading the properties in ${file.startsWith(root) ? relative(root, file) : file}`);
  });
}

/** Fills a private folder with the resources, their tokens replaced, and with the verified artifacts in `lib/`. */
export async function prepare(installation: Installation, contents: Contents, root: string): Promise<void> {
  const { context, store, log } = installation;
  for (const { descriptor, folder } of contents.parts) {
    mkdirSync(join(root, folder), { recursive: true });
    const resources = resourcesOf(descriptor);
    if (!resources) continue;
    const label = `${fileNameOf(resources)} of ${labelOf(descriptor)}`;
    const zip = await fetchArtifact(store, descriptor, resources);
    if (!zip) continue;
    log.info(`Unpacking ${label}`);
    if (zip.isVerified === undefined) await verify(store, descriptor, fileNameOf(resources));
    await unzip(context, zip.path, join(root, folder), label);
  }
  fillTree(root, loadProperties(installation, contents, root), isPropertiesSource);

  for (const { descriptor, resolution, folder } of contents.parts) {
    const modules = [{ descriptor, artifacts: distinctFiles(descriptor.artifacts) }, ...resolution.all];
    for (const eviction of resolution.evictions) log.info(describeEviction(eviction));
    log.info(`Retrieving ${modules.map((module) => labelOf(module.descriptor)).join(', ')}`);
    await retrieve(store, modules, join(root, folder, 'lib'), log);
  }
}
