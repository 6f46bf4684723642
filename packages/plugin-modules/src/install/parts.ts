import { idOf } from '../ivy/names.ts';
import { publicConfigurations } from '../ivy/configurations.ts';
import type { Resolution } from '../ivy/merge.ts';
import type { Artifact, Descriptor } from '../ivy/types.ts';
import type { Site } from '../site.ts';
import type { Store } from '../store/store.ts';

/** A module within an instance: the one that was asked for, or its category's shared module. */
interface Part {
  readonly descriptor: Descriptor;
  readonly resolution: Resolution;
  /** Relative to the instance. */
  readonly folder: '.' | 'shared';
}

export interface Contents {
  readonly category: string | undefined;
  readonly main: Part;
  /** In the order in which they are installed. */
  readonly parts: readonly Part[];
}

/** The zip that says it holds resources, by its type or the end of its name; else the only one of the type `zip`. */
export function resourcesOf({ artifacts }: Descriptor): Artifact | undefined {
  const zips = artifacts.filter(({ ext }) => ext === 'zip');
  const plain = zips.filter(({ type }) => type === 'zip');
  const named = zips.find(({ name, type }) => type === 'resources' || name.endsWith('resources'));
  return named ?? (plain.length === 1 ? plain[0] : undefined);
}

async function partOf(store: Store, descriptor: Descriptor, folder: Part['folder']): Promise<Part> {
  const usual = ['install', 'runtime', 'default'].filter((name) => descriptor.configurations.has(name));
  const configurations = usual.length > 0 ? usual : publicConfigurations(descriptor);
  return { descriptor, folder, resolution: await store.resolve(descriptor, store.find, configurations) };
}

/** The revision that the module was released with, if it declares the dependency; else the newest release. */
function sharedModule({ store }: Site, { descriptor, resolution }: Part, name: string): Descriptor {
  const declared = descriptor.dependencies.find((dependency) => dependency.name === name);
  if (!declared) return store.revisionNamed(store.moduleNamed(name));
  return resolution.modules.get(idOf(declared))?.descriptor ?? store.revisionNamed(declared, declared.constraint);
}

/** A module's category, and the name of the other module that this category shares. */
export function categoryOf(
  { store, config }: Site,
  descriptor: Descriptor,
): { category: string | undefined; shared: string | undefined } {
  const settings = config.settingsOf(descriptor.name);
  const category = settings.get('category') ?? store.record(descriptor)?.category;
  const shared = category && settings.get(`shared.${category}`);
  return { category, shared: shared === descriptor.name ? undefined : shared };
}

export async function contentsOf(site: Site, descriptor: Descriptor): Promise<Contents> {
  const { category, shared } = categoryOf(site, descriptor);
  const main = await partOf(site.store, descriptor, '.');
  if (!shared) return { category, main, parts: [main] };
  return { category, main, parts: [await partOf(site.store, sharedModule(site, main, shared), 'shared'), main] };
}
