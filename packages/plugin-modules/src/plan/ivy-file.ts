import { existsSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { openSource, type Settings } from '@gbp-ts/plugin-release/api';
import { readAntProperties } from '../ivy/ant-properties.ts';
import { isSelfContained, readExpanded } from '../ivy/expand.ts';
import { inherit, missingParent, takeParents, type IvyDocument, type Parent } from '../ivy/inherit.ts';
import { idOf } from '../ivy/names.ts';
import type { SourceTree } from '../ivy/types.ts';
import { referenceFiller, type Properties } from '../properties.ts';
import type { Site } from '../site.ts';
import { findHead, type Sources } from '../sources.ts';
import { ownFiles } from '../store/layout.ts';
import { childrenOf, printXml, readXml } from '../xml.ts';
import type { IvyFile } from './types.ts';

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

async function withExport<Result>(
  { context }: Site,
  { source, head }: Sources,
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
    return await work({ location: source.location, read });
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

  const settings = site.config.packages.get(parent.name);
  if (settings) {
    const source = await openSource(site.context, settings);
    const { head } = await findHead(source, branch, false);
    return withExport(site, { source, head }, (other) => expandModule(search, other, settings));
  }
  return site.store.readParent(parent, search.heirs);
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
  return expandFile({ ...search, properties }, tree, ownFiles.descriptor);
}

/** Exports a module for its `ivy.xml`, and for the properties, configurations and parents that this draws on. */
export function exportIvyFile(
  site: Site,
  sources: Sources,
  settings: Settings,
  branch: string | undefined,
): Promise<IvyFile | undefined> {
  return withExport(site, sources, async (tree) => {
    const written = tree.read(ownFiles.descriptor);
    if (!written || isSelfContained(readXml(written, `${tree.location}/ivy.xml`))) return written && { written };
    const found = await expandModule({ site, branch, properties: new Map(), heirs: [] }, tree, settings);
    return found && { written, expanded: Buffer.from(printXml(found.root)) };
  });
}
