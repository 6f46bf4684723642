import { GbpError, listSome, type Context } from '@gbp-ts/core';
import type { UnfinishedMerge } from '../results.ts';
import { applyHistory, type HistoryChange } from './apply.ts';
import { isReplaced, MergeConflict, mergeUpstream, type MergeRequest } from './merge.ts';
import { readPackaged } from './packaging.ts';
import type { UpstreamTag } from './tag.ts';

type Importing = Context<{ readonly rollback: boolean; readonly 'merge-mode': MergeRequest['mode'] }>;

interface Conclusion extends HistoryChange {
  readonly debianBranch: string;
  readonly tag: UpstreamTag;
  /** A merge to leave in the work tree. */
  readonly conflict?: MergeConflict | undefined;
  /** Further effects that stand or fall with the import. */
  readonly alongside?: () => Promise<void>;
}

/** The new commit of the Debian branch. Under `--no-rollback` a conflict is returned, to be left for the user. */
export async function tryMerge(
  context: Importing,
  request: MergeRequest,
): Promise<{ commit: string; conflict?: MergeConflict }> {
  try {
    return { commit: await mergeUpstream(context, request) };
  } catch (error) {
    if (!(error instanceof MergeConflict) || context.options.rollback || context.repository.bare) throw error;
    return { commit: request.tip, conflict: error };
  }
}

async function announce(context: Importing, { debianBranch: branch, tag }: Conclusion): Promise<void> {
  if (!context.hasListeners('import-orig:postimport')) return;
  const epoch = (await readPackaged(context, `refs/heads/${branch}`))?.version?.epoch;
  const debianVersion = `${epoch === undefined ? '' : `${epoch}:`}${tag.version}-1`;
  await context.emit('import-orig:postimport', {
    cwd: context.repository.root,
    env: {
      GBP_BRANCH: branch,
      GBP_TAG: tag.name,
      GBP_UPSTREAM_VERSION: tag.version,
      GBP_DEBIAN_VERSION: debianVersion,
    },
    placeholders: { version: debianVersion },
    branch,
    tag: tag.name,
    commit: tag.commit,
    upstreamVersion: tag.version,
    debianVersion,
  });
}

async function leaveConflict({ effects }: Importing, { request, files }: MergeConflict): Promise<never> {
  const flags = ['--no-edit', '--no-ff', '--allow-unrelated-histories'];
  const failure = new GbpError(
    'merge-unfinished',
    `'${request.tag.name}' is imported, but git could not begin its merge into '${request.branch}'`,
    "Mend what git reports, and merge that tag with 'git merge'.",
  );
  await effects.integrate({ command: 'merge', revision: request.tag.name, flags, failure });
  const error = new GbpError(
    'merge-unfinished',
    `'${request.tag.name}' is imported, but its merge into '${request.branch}' conflicts in ${listSome(files)}`,
    "Resolve the conflicts, 'git add' the files and 'git commit'.",
  );
  const { version, name: tag, commit } = request.tag;
  throw Object.assign(error, {
    unmerged: { version, tag, commit, files: files.map(String) },
  }) satisfies UnfinishedMerge;
}

/** Makes all the changes of an import, and calls the postimport hook. */
export async function conclude(context: Importing, conclusion: Conclusion): Promise<void> {
  const { conflict, debianBranch } = conclusion;
  const { repository, options } = context;
  const tip = conclusion.updates.find(({ ref }) => ref === `refs/heads/${debianBranch}`)?.from;
  const isCurrent = tip !== undefined && (await repository.currentBranch()) === debianBranch;
  const isMerge = isCurrent && !(await isReplaced(repository, { mode: options['merge-mode'], tip }));
  const failure = await context.effects.transaction(async () => {
    await applyHistory(context, conflict ? { ...conclusion, switchTo: debianBranch } : { ...conclusion, isMerge });
    await conclusion.alongside?.();
    try {
      if (!conflict) await announce(context, conclusion);
      return undefined;
    } catch (error) {
      if (context.options.rollback || !(error instanceof Error)) throw error;
      return error;
    }
  });
  if (failure) throw failure;
  if (conflict) await leaveConflict(context, conflict);
}
