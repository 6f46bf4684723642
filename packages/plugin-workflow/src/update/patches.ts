import { listSome, withProgress } from '@gbp-ts/core';
import { carryPatches, type Carried, type PatchFate } from '@gbp-ts/plugin-pq/api';
import type { UpdateContext } from './options.ts';
import { saveUpdate, type Imported, type Update } from './record.ts';
import { upstreamsTags } from './tags.ts';

/** Upstream's tree with the `debian/` of another commit. */
async function withPackaging({ repository }: UpdateContext, sources: string, packaging: string): Promise<string> {
  const id = (await repository.resolve(`${packaging}:debian`)) ?? '';
  return repository.writeTree(sources, [{ mode: '040000', id, path: Buffer.from('debian') }]);
}

/** The old upstream tag serves where the branch did not hold the old sources, unpatched. */
async function oldSources(context: UpdateContext, { package: old }: Update, imported: Imported): Promise<string[]> {
  const { start, upstream } = old;
  if (old.debianOnly) return [upstream ? await withPackaging(context, upstream, start) : start];
  if (!upstream) return [start];
  return (await context.repository.isAncestor(imported.commit, start)) ? [upstream, start] : [start, upstream];
}

/** A vendor's series, or the patches of dpatch or CDBS, which have none. */
async function warnOfOtherPatches({ repository, log }: UpdateContext, tip: string): Promise<void> {
  const directory = await repository.resolve(`${tip}:debian/patches`);
  if (!directory) return;
  const names = (await repository.git(['ls-tree', '--name-only', '-z', directory])).text.split('\0');
  const others = names.filter((name) =>
    names.includes('series') ? name.endsWith('.series') : /^(?!\.|README)./.test(name),
  );
  if (others.length > 0) log.warn(`Only debian/patches/series is carried over: check ${listSome(others)} yourself`);
}

/** @param tip The Debian branch's commit after the import. */
export async function carry(
  context: UpdateContext,
  update: Update,
  { imported, tip, pastConflicts }: { imported: Imported; tip: string; pastConflicts: boolean },
): Promise<Carried> {
  const old = update.package;
  const [onto, from] = await Promise.all([
    old.debianOnly || old.holds === 'patches' ? withPackaging(context, imported.commit, tip) : tip,
    oldSources(context, update, imported),
    warnOfOtherPatches(context, tip),
  ]);
  const history = async (): Promise<{ include: string; exclude: string[] }> => ({
    include: (await upstreamsTags(context, imported.version))[0]?.target ?? imported.commit,
    exclude: [old.upstream ?? old.start],
  });
  const request = { onto, from, history, pastConflicts, label: `upstream ${imported.version}` };
  return withProgress(context.log, 'Carrying the patches over', () =>
    carryPatches(context, { ...request, resolutions: update.resolutions }),
  );
}

const reasons = {
  moved: '',
  upstream: 'applied upstream',
  part: 'partly applied upstream',
  resolved: 'after a conflict',
  skipped: 'after a conflict',
};

/** What follows a patch's name, in the changelog and in the report. */
export function reasonOf({ reason, upstreamCommit }: PatchFate): string {
  const text = reasons[reason ?? 'moved'];
  return text && `, ${text}${upstreamCommit ? ` in ${upstreamCommit.slice(0, 12)}` : ''}`;
}

/** A line for each patch that was dropped or refreshed. */
export function describeChanges(patches: readonly PatchFate[]): string[] {
  const those = (wanted: PatchFate['fate'], verb: string): string[] =>
    patches.filter(({ fate }) => fate === wanted).map((patch) => `${verb} ${patch.name}${reasonOf(patch)}`);
  return [...those('dropped', 'Drop'), ...those('refreshed', 'Refresh')];
}

const subjectFor = ({ version }: Imported): string => `Update the patches for ${version}`;

/** Whether a killed run got as far as its commit. */
export async function arePatchesCommitted(
  context: UpdateContext,
  update: Update,
  imported: Imported,
): Promise<boolean> {
  if (!update.patches) return false;
  if (describeChanges(update.patches).length === 0) return true;
  const commits = await context.repository.log({
    include: ['HEAD'],
    exclude: [update.package.start],
    firstParent: true,
  });
  return commits.some(({ message }) => message.includes(subjectFor(imported)));
}

export async function commitPatches(
  context: UpdateContext,
  update: Update,
  imported: Imported,
  carried: Carried,
): Promise<void> {
  update.patches = carried.patches;
  await saveUpdate(context, update);
  const paths = await carried.write();
  if (paths.length === 0) return;
  // The changelog gets these lines one by one, whatever dch is set to take from commits.
  const body = `${describeChanges(carried.patches).join('\n')}\n\nGbp-Dch: Ignore`;
  await context.effects.commit({ paths, message: `${subjectFor(imported)}\n\n${body}\n` });
}
