import { GbpError } from '@gbp-ts/core';
import type { UnfinishedMerge } from '@gbp-ts/plugin-import-orig';
import { rebuildPatchQueue } from '@gbp-ts/plugin-pq/api';
import { topEntry, writeChangelog } from './changelog.ts';
import { deleteWorkBranch, showConflict } from './conflict.ts';
import { reapplyPatches, warnOfReplaced } from './layout.ts';
import type { UpdateContext } from './options.ts';
import { arePatchesCommitted, carry, commitPatches } from './patches.ts';
import { forgetUpdate, saveUpdate, type Imported, type Package, type Update } from './record.ts';
import { importOldSources, importRelease, takeCommit, type Arrival } from './release.ts';
import { resultOf } from './report.ts';
import type { UpdateResult } from './result.ts';
import { warnOfLostComponents, type Settings } from './settings.ts';
import { compareUpstream, upstreamOf } from './versions.ts';

/** The release turned out to be the packaged one only once it was imported. Throwing takes that import back. */
export class NothingNew extends Error {
  constructor(readonly result: UpdateResult) {
    super('There is nothing new');
  }
}

/** Whether the release brings other sources than the branch last took from upstream. */
async function changesSources(
  { repository }: UpdateContext,
  { start }: Package,
  { commit }: Imported,
): Promise<boolean> {
  const base = await repository.mergeBase(start, commit);
  return base !== undefined && (await repository.diffTrees(base, commit)).length > 0;
}

/** Nothing if there is no newer version. A merge in conflict is thrown, and stays in the work tree. */
async function arrive(context: UpdateContext, settings: Settings, update: Update): Promise<Arrival | undefined> {
  if (update.imported) {
    // The user may have given its merge up.
    const isMerged = await context.repository.isAncestor(update.imported.commit, 'HEAD');
    return isMerged ? update.imported : takeCommit(context, settings, update.package, update.imported);
  }
  update.package = { ...update.package, upstream: await importOldSources(context, settings, update.package) };
  const arrival = await importRelease(context, settings, update);
  const current = upstreamOf(update.package);
  if (!arrival) return undefined;
  if (compareUpstream(arrival.version, current) === 0) {
    if (!arrival.merged && update.package.upstream) return undefined;
    // Some maintainers open the changelog entry first, and import afterwards.
    if (arrival.merged && (await changesSources(context, update.package, arrival))) return arrival;
    throw new NothingNew(await resultOf(context, update, 'up-to-date'));
  }
  if (compareUpstream(arrival.version, current) < 0) {
    throw new GbpError(
      'release-not-newer',
      `Version ${arrival.version} is older than ${current}, which is packaged`,
      `Give a newer release, or name this one so that it sorts higher: -u ${current}+really${arrival.version}`,
    );
  }
  await warnOfLostComponents(context, update.package, arrival.commit);
  if (arrival.merged) await warnOfReplaced(context, update.package, arrival.merged);
  return arrival;
}

/** The import's outcome, or the result with which the run ends here. */
async function importStage(
  context: UpdateContext,
  settings: Settings,
  update: Update,
): Promise<Arrival | UpdateResult> {
  try {
    const arrival = await arrive(context, settings, update);
    if (!arrival) return await resultOf(context, update, 'up-to-date');
    update.imported = { version: arrival.version, tag: arrival.tag, commit: arrival.commit };
    return arrival;
  } catch (error) {
    const { unmerged } = error as Partial<UnfinishedMerge>;
    if (!unmerged) throw error;
    const { files: mergeConflicts, ...imported } = unmerged;
    update.imported = imported;
    return resultOf(context, update, 'conflict', { mergeConflicts });
  }
}

/** A dry run moves no branch for dch to read, and goes on past conflicts. */
export async function preview(context: UpdateContext, settings: Settings, update: Update): Promise<UpdateResult> {
  const imported = await importStage(context, settings, update);
  if ('status' in imported) return imported;
  const tip = imported.merged ?? `refs/heads/${update.package.branch}`;
  const { patches } = await carry(context, update, { imported, tip, pastConflicts: true });
  return resultOf(context, update, patches.some(({ conflict }) => conflict) ? 'conflict' : 'updated', { patches });
}

async function finish(context: UpdateContext, update: Update, { tag, version }: Imported): Promise<UpdateResult> {
  const { branch } = update.package;
  const newVersion = topEntry(context).version;
  const result = await resultOf(context, update, 'updated', { patches: update.patches ?? [], newVersion });
  const { source, oldVersion, patches, review } = result;
  const env = {
    ...{ GBP_BRANCH: branch, GBP_TAG: tag, GBP_UPSTREAM_VERSION: version },
    ...{ GBP_DEBIAN_VERSION: newVersion, GBP_OLD_DEBIAN_VERSION: oldVersion },
  };
  await context.emit('update:postupdate', {
    cwd: context.repository.root,
    env,
    source,
    oldVersion,
    newVersion,
    branch,
    tag,
    patches,
    review,
  });
  await forgetUpdate(context);
  return result;
}

/** Does whatever is left of an update, from the Debian branch. Call it inside a transaction. */
export async function proceed(context: UpdateContext, settings: Settings, update: Update): Promise<UpdateResult> {
  const { repository } = context;
  const { branch } = update.package;
  await saveUpdate(context, update);
  const imported = await importStage(context, settings, update);
  await (update.imported ? saveUpdate(context, update) : forgetUpdate(context));
  if ('status' in imported) return imported;

  if (!(await arePatchesCommitted(context, update, imported))) {
    const carried = await carry(context, update, { imported, tip: 'HEAD', pastConflicts: false });
    if (carried.stop) {
      await showConflict(context, update, carried.patches.at(-1)?.name ?? '', carried.stop);
      return resultOf(context, update, 'conflict', { patches: carried.patches });
    }
    await commitPatches(context, update, imported, carried);
  }
  if (!update.hasChangelog) {
    await reapplyPatches(context, update.package, imported);
    await writeChangelog(context, update, imported);
    if (await repository.resolve(`refs/heads/patch-queue/${branch}`)) {
      await rebuildPatchQueue(context, branch, update.package.start);
    }
    await deleteWorkBranch(context, update);
    await saveUpdate(context, Object.assign(update, { hasChangelog: true }));
  }
  return finish(context, update, imported);
}
