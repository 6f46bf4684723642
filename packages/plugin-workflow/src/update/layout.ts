import { join } from 'node:path';
import { listSome, type TreeChange } from '@gbp-ts/core';
import { parseSourceFormat } from '@gbp-ts/core/control';
import { commitsByItself, readCommitted, readSourceOptions } from '../sources/committed.ts';
import { isPackaging } from '../sources/listing.ts';
import { readSeries, type PackageReader } from '../sources/patches.ts';
import type { UpdateContext } from './options.ts';
import type { Imported, Package } from './record.ts';
import type { Settings } from './settings.ts';

const readerOf =
  ({ repository }: UpdateContext, commit: string): PackageReader =>
  (path) =>
    readCommitted(repository, commit, path);

async function changedSources({ repository }: UpdateContext, from: string, to: string): Promise<TreeChange[]> {
  return (await repository.diffTrees(from, to)).filter(({ path }) => !isPackaging(String(path)));
}

/** A commit's tree with its series applied, or taken off. Nothing if a patch does not fit. */
async function moveSeries(context: UpdateContext, commit: string, way: 'on' | 'off'): Promise<string | undefined> {
  const { repository, effects } = context;
  const read = readerOf(context, commit);
  const names = await readSeries(read);
  const env = { GIT_INDEX_FILE: join(effects.temporaryDirectory(), 'index') };
  const flags = ['--cached', '--allow-empty', '--whitespace=nowarn', ...(way === 'off' ? ['--reverse'] : [])];
  await repository.git(['read-tree', commit], { env });
  for (const name of way === 'off' ? names.reverse() : names) {
    const input = await read(`debian/patches/${name}`);
    if (!input || (await repository.git(['apply', ...flags], { env, input, check: false })).exitCode !== 0)
      return undefined;
  }
  return (await repository.git(['write-tree'], { env })).text;
}

/** What the Debian branch holds outside `debian/` that upstream does not, and how it is to reach the new version. */
export async function readLayout(
  context: UpdateContext,
  settings: Settings,
  { start, upstream, debianOnly }: Package,
): Promise<Pick<Package, 'holds' | 'replaced'>> {
  if (debianOnly || (upstream && (await changedSources(context, upstream, start)).length === 0)) return {};
  const read = readerOf(context, start);
  const ownIn = async (tree: string): Promise<string[]> =>
    upstream ? (await changedSources(context, upstream, tree)).map(({ path }) => String(path)) : [];
  const hasSeries = (await readSeries(read)).length > 0;
  const unpatched = hasSeries && (await moveSeries(context, start, 'off'));
  if (unpatched && !(await moveSeries(context, start, 'on')))
    return { holds: 'patches', replaced: await ownIn(unpatched) };

  const mode = settings.options['merge-mode'];
  const isQuilt = parseSourceFormat(await read('debian/source/format')).type === 'quilt';
  if (mode === 'merge' || (mode === 'auto' && !isQuilt)) return {};
  if (mode === 'auto' && !hasSeries && commitsByItself(await readSourceOptions(read))) return { holds: 'changes' };
  return { replaced: await ownIn(start) };
}

/** Patches that a merge kept applied would pass for upstream's, and changes with no patch survive nothing else. */
export function mergeOptions({ holds }: Package): { 'merge-mode'?: 'merge' | 'replace' } {
  return holds ? { 'merge-mode': holds === 'patches' ? 'replace' : 'merge' } : {};
}

/** @param merged The Debian branch's commit after the import. */
export async function warnOfReplaced(context: UpdateContext, old: Package, merged: string): Promise<void> {
  if (!old.replaced?.length) return;
  const changed = new Set((await changedSources(context, old.start, merged)).map(({ path }) => String(path)));
  const lost = old.replaced.filter((path) => changed.has(path));
  if (lost.length === 0) return;
  const range = [old.upstream, old.start].map((id) => id?.slice(0, 12)).join(' ');
  context.log.warn(
    `No patch holds the changes of '${old.branch}' to ${listSome(lost)}, so the new version lacks them. ` +
      `See them with: git diff ${range} -- :/ ':/!debian'`,
  );
}

/** A branch that held the old patches applied gets the new ones applied. */
export async function reapplyPatches(context: UpdateContext, old: Package, imported: Imported): Promise<void> {
  const { effects, log } = context;
  // A killed run may have got this far.
  if (old.holds !== 'patches' || (await changedSources(context, imported.commit, 'HEAD')).length > 0) return;
  const tree = await moveSeries(context, 'HEAD', 'on');
  if (!tree) {
    log.warn(`git cannot apply the updated patches, so '${old.branch}' now holds them unapplied`);
    return;
  }
  const paths = (await context.repository.diffTrees('HEAD', tree)).map(({ path }) => String(path));
  if (paths.length === 0) return;
  await effects.updateWorkTree('HEAD', tree);
  await effects.commit({ paths, message: `Apply the patches to ${imported.version}\n\nGbp-Dch: Ignore\n` });
}
