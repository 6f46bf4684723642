import type { Settings } from '@gbp-ts/plugin-release/api';
import type { ModuleId } from '../ivy/types.ts';
import type { BuildRecord } from '../store/build-record.ts';
import type { Store } from '../store/store.ts';
import type { PlanRequest } from './types.ts';

/** Whether this is a pipeline's job for a dependency, which follows the same rules as the recursion would. */
export function isDependencyJob({ ifChanged, recursive, update }: PlanRequest): boolean {
  return ifChanged === true && !recursive && !update;
}

/** Nothing where the branch is the module's main line, so that naming it or not gives one history. */
export function sideBranch(settings: Settings, branch: string | undefined): string | undefined {
  const configured = settings.get('gitbranch') ?? settings.get('cvsbranch');
  const mainLine = configured ? [configured] : ['master', 'main', 'HEAD'];
  return branch === undefined || mainLine.includes(branch) ? undefined : branch;
}

/**
 * The newest build on this branch, else on the main line, else anywhere. A release never counts integrations, and an
 * update prefers a release of its own name.
 */
export function lastBuild(
  store: Store,
  module: ModuleId,
  { status, name, branch, update }: PlanRequest,
): BuildRecord | undefined {
  const newest = (test: (record: BuildRecord) => boolean): BuildRecord | undefined =>
    store.newestBuild(module, (record) => (status === 'integration' || record.release !== undefined) && test(record));
  return (
    (update ? newest(({ release, source }) => release?.name === name && source.branch === branch) : undefined) ??
    newest(({ source }) => source.branch === branch) ??
    newest(({ source }) => source.branch === undefined) ??
    newest(() => true)
  );
}
