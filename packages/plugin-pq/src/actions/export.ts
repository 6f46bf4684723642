import { listSome, splitNul } from '@gbp-ts/core';
import { planExport, type Plan } from '../export/plan.ts';
import { requireFreshQueue } from '../export/stale.ts';
import { editsFor, writeEdits, type Edits } from '../export/write.ts';
import type { PqContext } from '../options.ts';
import { readCommits } from '../queue/commits.ts';
import { leaveQueue, openQueue, requireTip, resultOf, type Queue } from '../queue/queue.ts';
import { startOf } from '../queue/start.ts';
import type { PqResult } from '../result.ts';
import { parseSeries, patchDirectory, seriesFile } from '../series/series.ts';
import { deleteQueue } from './drop.ts';

function report({ log }: PqContext, queue: Queue, { after }: Plan, edits: Edits): PqResult['exported'] {
  const paths = [...edits.keys()];
  const [written, removed] = [paths.filter((path) => edits.get(path)), paths.filter((path) => !edits.get(path))];
  if (written.length > 0) log.info(`Wrote ${listSome(written)}`);
  if (removed.length > 0) log.info(`Removed ${listSome(removed)}`);
  if (edits.size === 0) {
    log.info(after.length > 0 ? `${patchDirectory} is up to date` : `There are no patches on '${queue.branch}'`);
  }
  return { written, removed };
}

async function commitPatches(context: PqContext, queue: Queue, plan: Plan, edits: Edits): Promise<void> {
  const { repository, effects, options } = context;
  const query = [
    'status',
    '--porcelain',
    '-z',
    '--no-renames',
    '--untracked-files=all',
    '--ignored',
    '--',
    patchDirectory,
  ];
  const changes = splitNul((await repository.git(query)).stdout).map(String);
  // A listed patch belongs in the commit even if git ignores it. An editor's backup does not.
  const listed = new Set([seriesFile, ...plan.after.map(({ path }) => `${patchDirectory}/${path}`)]);
  const except = changes.flatMap((line) => /^!! (.*)/s.exec(line)?.[1] ?? []).filter((path) => !listed.has(path));
  // A dry run has written nothing for git to see.
  const pending = changes.length > except.length || (effects.dryRun && edits.size > 0);
  if (!pending) return;
  const { commitMessage } = await import('../export/message.ts');
  const committed = parseSeries(await repository.readFile(queue.baseCommit, seriesFile));
  await effects.commit({ paths: [patchDirectory], except, message: commitMessage(committed, plan.after, options) });
}

export function exportQueue(context: PqContext): Promise<PqResult> {
  const { repository, effects, options } = context;
  return effects.transaction(async () => {
    const queue = await openQueue(context);
    const start = await startOf(repository, queue, options);
    const commits = await readCommits(repository, [requireTip(queue)], start);
    const plan = await planExport(context, queue, commits);
    if (!options.force) await requireFreshQueue(context, queue, start, plan);
    const edits = await editsFor(queue.files, plan);

    await leaveQueue(context, queue);
    await writeEdits(context, edits);
    const exported = report(context, queue, plan, edits);
    if (options.commit) await commitPatches(context, queue, plan, edits);
    if (options.drop) await deleteQueue(context, queue, plan.after.length === commits.length);
    return { ...resultOf(queue, options.drop ? undefined : queue.tip), exported };
  });
}
