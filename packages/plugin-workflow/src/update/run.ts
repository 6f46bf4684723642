import { GbpError, requireNothingUnfinished, usageError } from '@gbp-ts/core';
import type {} from '@gbp-ts/plugin-buildpackage';
import {
  disownMarkers,
  isConflictWiped,
  leaveWorkBranch,
  noteResolution,
  resolvedTree,
  skippedTree,
} from './conflict.ts';
import { concludeMerge, forgetMerge, isMerging } from './merge.ts';
import type { UpdateContext } from './options.ts';
import { forgetUpdate, readUpdate, saveUpdate, workBranch, type Update } from './record.ts';
import { report, resultOf, stoppedAt } from './report.ts';
import type { UpdateResult } from './result.ts';
import { ownOptions, readSettings } from './settings.ts';
import { absoluteArguments, chooseSource } from './source.ts';
import { NothingNew, preview, proceed } from './stages.ts';
import { survey } from './survey.ts';

const actions = ['continue', 'skip', 'abort', 'quit'] as const;
type Action = (typeof actions)[number];

function readAction({ options, args }: UpdateContext): Action | undefined {
  const [action, another] = actions.filter((name) => options[name]);
  const extra = another
    ? `--${another}`
    : options['dry-run']
      ? '--dry-run'
      : options['upstream-version']
        ? '-u'
        : args[0];
  if (action && extra) throw usageError('update', `--${action} does not go with ${extra}`);
  if (args.length > 1) throw usageError('update', `There is more than one release: ${args.join(', ')}`);
  return action;
}

async function start(context: UpdateContext): Promise<UpdateResult> {
  const { effects } = context;
  const [args, options] = [absoluteArguments(context), ownOptions(context)];
  const settings = await readSettings(context, options);
  const old = await survey(context, settings, (found) => chooseSource(context, settings, found, args));
  const update: Update = { format: 1, operation: effects.operation, args, options, package: old, resolutions: {} };
  return (effects.dryRun ? preview : proceed)(context, settings, update);
}

async function resume(context: UpdateContext, update: Update, skips: boolean): Promise<UpdateResult> {
  const { repository, effects } = context;
  const { stop, imported, package: old } = update;
  const [current, work] = [await repository.currentBranch(), workBranch(old)];
  if (current !== work && (stop || current !== old.branch)) {
    const remedy = `Run 'git switch ${stop ? work : old.branch}' first, or give the update up with 'gbp update --abort'.`;
    throw new GbpError('update-elsewhere', `The update waits on the branch '${stop ? work : old.branch}'`, remedy);
  }
  if (skips && !stop) throw new GbpError('nothing-to-skip', 'No patch is in conflict', "Run 'gbp update --continue'.");
  effects.joinOperation(update.operation);
  if (imported) await concludeMerge(context, old.branch, imported);
  requireNothingUnfinished(repository);
  const tree = stop && !skips ? await resolvedTree(context) : undefined;
  if (stop && tree && (await isConflictWiped(context, stop, tree))) {
    context.log.warn(`The conflict in ${stop.patch} was cleared away and not resolved, so it is shown again`);
    await saveUpdate(context, Object.assign(update, { stop: undefined }));
  } else if (stop) await noteResolution(context, update, stop, tree ?? (await skippedTree(context, stop)));
  if (stop && skips) await disownMarkers(context, stop);
  await leaveWorkBranch(context, update, tree);
  return proceed(context, await readSettings(context, update.options), update);
}

async function requireNothingBuiltOn(
  { repository }: UpdateContext,
  { stop, tip, package: old }: Update,
): Promise<void> {
  if (!stop || (await repository.resolve(`refs/heads/${old.branch}`)) === tip) return;
  throw new GbpError(
    'update-built-on',
    `The branch '${old.branch}' has moved since the update stopped, and --abort would take that back too`,
    "Keep it all with 'gbp update --quit', or go back with 'gbp undo --force', which keeps a backup.",
  );
}

async function giveUp(context: UpdateContext, update: Update, action: 'abort' | 'quit'): Promise<UpdateResult> {
  if (action === 'abort') {
    await requireNothingBuiltOn(context, update);
    if (isMerging(context)) await context.effects.resetWorkTree('HEAD');
    await forgetMerge(context);
    await context.effects.revertOperation(update.operation);
  }
  await forgetUpdate(context);
  return resultOf(context, update, action === 'abort' ? 'aborted' : 'forgotten');
}

async function act(
  context: UpdateContext,
  action: Action | undefined,
  update: Update | undefined,
): Promise<UpdateResult> {
  if (!update) {
    if (!action) return start(context);
    throw new GbpError('no-update-under-way', 'No update is under way', "Start one with 'gbp update'.");
  }
  if (action === 'abort' || action === 'quit') return giveUp(context, update, action);
  const isRepeat =
    !update.stop &&
    !isMerging(context) &&
    !context.effects.dryRun &&
    absoluteArguments(context).join() === update.args.join();
  if (action || isRepeat) return resume(context, update, action === 'skip');
  throw new GbpError(
    'update-under-way',
    `An update of ${update.package.source} is not finished${update.stop ? `: ${update.stop.patch} is in conflict` : ''}`,
    "Finish it with 'gbp update --continue', take it back with --abort, or forget it with --quit.",
  );
}

export async function run(context: UpdateContext): Promise<UpdateResult> {
  const { repository, effects, options } = context;
  const action = readAction(context);
  if (repository.bare)
    throw new GbpError('update-needs-work-tree', 'This repository is bare', 'Work in a clone of it.');
  const inherited = (['build', 'postupdate'] as const).filter((name) => context.origin(name) !== 'command-line');
  const first = action === 'continue' || action === 'skip' ? readUpdate(context)?.options : undefined;
  if (inherited.some((name) => first?.[name] !== undefined)) {
    // The first run's --build and --postupdate still hold.
    const kept = Object.fromEntries(inherited.map((name) => [name, first?.[name]]));
    return context.runCommand('update', { options: { ...options, ...kept }, log: context.log, check: false });
  }
  const result = await effects
    .transaction(() => act(context, action, readUpdate(context)))
    .catch((error: unknown) => {
      if (error instanceof NothingNew) return error.result;
      throw error;
    });
  let files: readonly string[] = [];
  try {
    if (options.build && result.status === 'updated') {
      const request = { options: { 'debian-branch': await repository.currentBranch() } };
      files =
        (await effects.perform('build the package', () => context.runCommand('buildpackage', request)))?.files ?? [];
    }
  } finally {
    // A build that fails leaves the update done.
    report(context, { ...result, files });
  }
  if (result.status === 'conflict' && !effects.dryRun) throw stoppedAt(result);
  return { ...result, files };
}
