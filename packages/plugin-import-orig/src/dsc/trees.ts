import { createWriteStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { GbpError, type TreeEntry } from '@gbp-ts/core';
import { decompress, readTarball } from '@gbp-ts/core/tarball';
import { filtered, tarFilter } from '../archive/filters.ts';
import { storeArchive, type StoredArchive, type StoreRequest } from '../objects/store-archive.ts';
import type { DscContext } from './options.ts';
import type { PackageFile, SourcePackage } from './source-package.ts';

function store(context: DscContext, { path }: PackageFile, request: Partial<StoreRequest>): Promise<StoredArchive> {
  const meter = {};
  const entries = filtered(readTarball(context, path, meter), context.options.filter.map(tarFilter));
  return storeArchive(context, { ...request, name: path, entries, meter });
}

/** The main tarball's tree, with each component in the place of the directory of its name. */
export async function storeTarballs(
  context: DscContext,
  { tarballs: [main, ...components] }: SourcePackage,
  previous: string | undefined,
): Promise<string> {
  const { tree } = await store(context, main, { previous });
  const grafts: TreeEntry[] = [];
  for (const tarball of components) {
    const { tree: id, isEmpty } = await store(context, tarball, { previous, component: tarball.component });
    grafts.push({ mode: isEmpty ? '0' : '040000', id, path: Buffer.from(tarball.component ?? '') });
  }
  return grafts.length > 0 ? context.repository.writeTree(tree, grafts) : tree;
}

/** As in dpkg-source, upstream's own `debian/` goes. */
async function addDebianTarball(context: DscContext, tree: string, tarball: PackageFile): Promise<string> {
  const packaging = await store(context, tarball, { keepLeadingDirectory: true });
  const files = await context.repository.listTree(packaging.tree);
  return context.repository.writeTree(tree, [{ mode: '0', id: '', path: Buffer.from('debian') }, ...files]);
}

/** Patches the tree in an index of its own, so that no file is unpacked. */
async function applyDiff(context: DscContext, tree: string, { path }: PackageFile): Promise<string> {
  const { repository } = context;
  const directory = context.effects.temporaryDirectory();
  const [diff, env] = [join(directory, 'diff'), { GIT_INDEX_FILE: join(directory, 'index') }];
  await pipeline(decompress(context, path), createWriteStream(diff));
  if (statSync(diff).size === 0) return tree;
  await repository.git(['-c', 'core.splitIndex=false', 'read-tree', tree], { env });
  const exactly = ['-p1', '--whitespace=nowarn', '--no-ignore-whitespace'];
  const { exitCode, stderr } = await repository.git(['apply', '--cached', ...exactly, diff], { env, check: false });
  if (exitCode === 0) return (await repository.git(['write-tree'], { env })).text;
  throw new GbpError(
    'diff-does-not-apply',
    `'${path}' does not apply to upstream's sources:\n${stderr.trim()}`,
    'Check that no filter removes a file that it changes.',
  );
}

/** Upstream's tree with Debian's changes. The patches of a 3.0 (quilt) package stay unapplied. */
export async function addPackaging(context: DscContext, upstreamTree: string, packaging: PackageFile): Promise<string> {
  const { repository } = context;
  const add = /\.diff\.\w+$/.test(packaging.name) ? applyDiff : addDebianTarball;
  const tree = await add(context, upstreamTree, packaging);
  // A diff cannot carry a mode.
  const { text } = await repository.git(['ls-tree', tree, 'debian/rules']);
  const id = /^100644 blob (\w+)/.exec(text)?.[1];
  return id ? repository.writeTree(tree, [{ mode: '100755', id, path: Buffer.from('debian/rules') }]) : tree;
}
