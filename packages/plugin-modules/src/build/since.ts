import { GbpError } from '@gbp-ts/core';
import { openSource, type Change } from '@gbp-ts/plugin-release/api';
import { idOf } from '../ivy/names.ts';
import type { Resolution } from '../ivy/merge.ts';
import type { Descriptor } from '../ivy/types.ts';
import { isDependencyJob } from '../plan/history.ts';
import type { Report } from '../report/types.ts';
import { taggable } from './tagging.ts';
import type { ModuleJob, Run } from './types.ts';

export type Revisions = Resolution['modules'];

/** Old revisions may have been pruned and other sources may be out of reach, which must not stop a release. */
async function ifPossible<Result>({ context }: Run, work: () => Promise<Result> | Result): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof GbpError) || context.signal.aborted) throw error;
    context.log.warn(`The report cannot compare everything with the previous release: ${error.message}`);
    return undefined;
  }
}

export async function previousDependencies({ run, module: { last } }: ModuleJob): Promise<Revisions> {
  const resolution = last && (await ifPossible(run, () => run.store.resolve(run.store.descriptor(last))));
  return resolution?.modules ?? new Map();
}

async function dependencyChanges(run: Run, now: Descriptor, before: Descriptor | undefined): Promise<Change[]> {
  const [newer, older] = [run.store.record(now), before && run.store.record(before)];
  const settings = run.modules().get(now.name);
  if (!settings || !newer?.release || !older?.release || newer.source.commit === older.source.commit) return [];
  const opened = run.builds.find(({ descriptor }) => descriptor.name === now.name)?.source;
  const source = taggable(opened ?? (await openSource(run.context, settings)));
  const tagged = await source.findTag(newer.release.tag);
  return tagged ? source.changes(older.release.tag, tagged) : [];
}

/**
 * The module's changes, newest first. The module that was asked for gets those of its dependencies too; doing so for
 * every module would read each history many times over.
 */
export async function changesSince(job: ModuleJob, previous: Revisions): Promise<Report['changes']> {
  const { run, module, id } = job;
  const own = await taggable(module.source).changes(module.last?.release?.tag, module.head);
  const lists = [own.map((change) => ({ ...change, module: id.name }))];
  const isAskedFor = module === run.root && !isDependencyJob(run.request);
  for (const { descriptor } of isAskedFor ? (await job.resolution()).modules.values() : []) {
    const before = previous.get(idOf(descriptor))?.descriptor;
    const changes = await ifPossible(run, () => dependencyChanges(run, descriptor, before));
    lists.push((changes ?? []).map((change) => ({ ...change, module: descriptor.name })));
  }
  return lists.flat().sort((a, b) => Date.parse(b.date) - Date.parse(a.date));
}
