import { existsSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { openSource, type Settings } from '@gbp-ts/plugin-release/api';
import { readAntProperties } from './ant-properties.ts';
import { isSelfContained, readExpanded } from './expand.ts';
import { addConflictManager, inherit, missingParent, takeParents, type IvyDocument, type Parent } from './inherit.ts';
import { idOf } from './names.ts';
import type { SourceTree } from './types.ts';
import { referenceFiller, type Properties } from '../properties.ts';
import type { Site } from '../site.ts';
import { findHead, type Sources } from '../sources.ts';
import { ownFiles } from '../store/layout.ts';
import { childrenOf, printXml, readXml } from '../xml.ts';
import type { IvyFile } from '../plan/types.ts';

const usualPropertyFiles = ['build.xml', 'build.properties', 'ivysettings.xml'];

/** What a module passes on to the search for its parents. */
interface Search {
  readonly site: Site;
  readonly branch: string | undefined;
  readonly properties: Properties;
  readonly heirs: readonly string[];
}

const fillerOf = ({ site, properties }: Search): ((text: string) => string) =>
  referenceFiller(properties, site.context.env);

/** Where a module lies within its sources. */
export function folderOf(settings: Settings): string {
  const folder = join(settings.get('subdirectory') ?? '.', '.');
  if (!isAbsolute(folder) && folder.split('/')[0] !== '..') return folder;
  throw settings.invalid('subdirectory', 'Give a folder within the sources, such as modules/app.');
}

async function withExport<Result>(
  { context }: Site,
  { source, head }: Sources,
  settings: Settings,
  work: (tree: SourceTree) => Promise<Result>,
): Promise<Result> {
  const folder = context.effects.temporaryDirectory();
  const top = join(realpathSync(folder), 'source');
  const read = (name: string): Buffer | undefined => {
    const path = resolve(top, name);
    const isInside = existsSync(path) && realpathSync(path).startsWith(`${top}/`);
    return isInside && statSync(path).isFile() ? readFileSync(path) : undefined;
  };
  try {
    await source.export(head, top);
    return await work({ location: source.location, folder: folderOf(settings), read });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** As Ivy prefers the parent in a working copy to a published one, we prefer the one in version control. */
async function findParent(
  search: Search,
  tree: SourceTree,
  from: string,
  parent: Parent,
): Promise<IvyDocument | undefined> {
  const { site, branch } = search;
  const path = join(dirname(from), parent.location);
  const info = childrenOf(readExpanded(tree, path, fillerOf(search)), 'info')[0];
  if (info?.attributes.module === parent.name) return expandFile(search, tree, path);

  const settings = site.modules().get(parent.name);
  if (settings) {
    const source = await openSource(site.context, settings);
    const { head } = await findHead(source, branch, false);
    return withExport(site, { source, head }, settings, (other) => expandModule(search, other, settings));
  }
  const { store } = site;
  return (
    store.readParent(parent, search.heirs) ??
    (await (await store.elsewhere?.())?.find(parent, parent.constraint))?.document
  );
}

async function expandFile(search: Search, tree: SourceTree, path: string): Promise<IvyDocument | undefined> {
  const root = readExpanded(tree, path, fillerOf(search));
  if (!root) return undefined;
  const file = `${tree.location}/${path}`;
  for (const parent of takeParents(root, file, search.heirs)) {
    const heirs = [...search.heirs, idOf(parent)];
    const found = (await findParent({ ...search, heirs }, tree, path, parent)) ?? missingParent(file, parent);
    inherit(root, parent, found);
  }
  return { root, file };
}

function expandModule(search: Search, tree: SourceTree, settings: Settings): Promise<IvyDocument | undefined> {
  const files = settings.get('antproperties') ? settings.words('antproperties') : usualPropertyFiles;
  const properties = readAntProperties(tree, files, search.properties, search.site.context.env);
  return expandFile({ ...search, properties }, tree, join(tree.folder, ownFiles.descriptor));
}

/** The conflict manager that a module's own `ivysettings.xml` chooses, unless that is the one that Ivy has anyway. */
function ownConflictManager(tree: SourceTree): string | undefined {
  const path = join(tree.folder, 'ivysettings.xml');
  const bytes = tree.read(path);
  if (!bytes?.includes('defaultConflictManager')) return undefined;
  const [settings] = childrenOf(readXml(bytes, `${tree.location}/${path}`, true), 'settings', 'conf');
  return [settings?.attributes.defaultConflictManager].find((name) => name !== 'latest-revision');
}

/** Exports a module for its `ivy.xml`, and for the properties, configurations and parents that this draws on. */
export function exportIvyFile(
  site: Site,
  sources: Sources,
  settings: Settings,
  branch: string | undefined,
): Promise<IvyFile | undefined> {
  return withExport(site, sources, settings, async (tree) => {
    const path = join(tree.folder, ownFiles.descriptor);
    const written = tree.read(path);
    if (!written) return undefined;
    const manager = ownConflictManager(tree);
    const root = readXml(written, `${tree.location}/${path}`);
    if (!manager && isSelfContained(root)) return { written };
    const found = await expandModule({ site, branch, properties: new Map(), heirs: [] }, tree, settings);
    // Ivy lets a module that it never publishes go without a name.
    for (const { attributes } of childrenOf(found?.root, 'info'))
      for (const name of ['organisation', 'module']) attributes[name] ||= settings.name;
    if (found && manager && site.store.settings.managers.has(manager)) addConflictManager(found.root, manager);
    return found && { written, expanded: Buffer.from(printXml(found.root)) };
  });
}
