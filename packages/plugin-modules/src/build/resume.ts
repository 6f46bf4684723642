import { isDeepStrictEqual } from 'node:util';
import { formatRecord, readRecord, type Progress } from '@gbp-ts/plugin-release/api';
import { revisionOf, stampAfter, stampIn } from '../plan/stamp.ts';
import type { BuildRequest, Work } from './types.ts';

/** What an unfinished run leaves. The modules that it finished need no note: they are in the repository. */
export interface RunState {
  readonly stamp: string;
  readonly request: readonly string[];
  /** By module. */
  readonly commits: Readonly<Record<string, string>>;
  readonly scripts: string;
}

const summarize = ({ name = '', branch = '', update }: BuildRequest): string[] => [
  name,
  branch,
  update ? 'update' : '',
];

const scriptCommits = ({ scripts }: Work): string => [...new Set(scripts.values())].map(({ head }) => head.id).join();

/** Whether the earlier run did all its work, and was killed before it could say so. */
export function wasFinished(
  { state }: Progress<RunState>,
  request: BuildRequest,
  lastRevision: string | undefined,
): boolean {
  return (
    isDeepStrictEqual(state.request, summarize(request)) && lastRevision === revisionOf(state.stamp, request.status)
  );
}

function takenStamps({ store, builds }: Work): string[] {
  const revisions = builds.flatMap(({ descriptor }) => store.revisions(descriptor).map(({ revision }) => revision));
  return revisions.filter((revision) => /-(release|integration)$/.test(revision)).map(stampIn);
}

/** A tag never moves, so a run keeps its stamp only while the sources that it has yet to build are the same. */
function canResume(work: Work, state: RunState): boolean {
  return (
    isDeepStrictEqual(state.request, summarize(work.request)) &&
    state.scripts === scriptCommits(work) &&
    work.builds.every(({ descriptor, head }) => state.commits[descriptor.name] === head.id) &&
    takenStamps(work).every((stamp) => stamp < state.stamp)
  );
}

/** No two runs on one repository get the same, whatever their modules and their hosts' clocks. */
function reserveStamp(work: Work): Promise<string> {
  const { store, context } = work;
  const file = store.statePath('clock', 'clock.ini');
  return context.effects.withLock(store.statePath('clock'), async () => {
    const stamp = stampAfter([readRecord(file)?.clock?.last ?? '', ...takenStamps(work)]);
    await context.effects.perform(`take the version ${revisionOf(stamp, work.request.status)}`, () =>
      context.effects.writeFile(file, formatRecord({ clock: { last: stamp } })),
    );
    return stamp;
  });
}

export async function startOrResume(work: Work, saved: Progress<RunState> | undefined): Promise<Progress<RunState>> {
  const { context, request, builds } = work;
  if (saved && canResume(work, saved.state)) {
    context.log.info(`Resuming ${revisionOf(saved.state.stamp, request.status)}`);
    return saved;
  }
  const commits = Object.fromEntries(builds.map(({ descriptor, head }) => [descriptor.name, head.id]));
  const stamp = await reserveStamp(work);
  return { state: { stamp, request: summarize(request), commits, scripts: scriptCommits(work) }, done: [] };
}
