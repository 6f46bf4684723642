import { GbpError, listSome, type Context, type Repository } from '@gbp-ts/core';
import { readCommits, type QueueCommit } from '../queue/commits.ts';
import { represents } from '../queue/compare.ts';
import type { Queue } from '../queue/queue.ts';
import type { Patch } from '../series/patch.ts';
import { parseSeries, patchDirectory, seriesFile } from '../series/series.ts';
import { requestedPath } from './names.ts';
import type { Plan } from './plan.ts';

/** The queue's past, from git's reflog. It needs no record of ours, so it also covers what gbp did to the queue. */
interface Past {
  /** Every commit that has been on the queue. */
  readonly commits: readonly QueueCommit[];
  /** The commit of the Debian branch that the queue first started from. */
  readonly origin: string | undefined;
  readonly hasReflog: boolean;
}

async function readPast(repository: Repository, queue: Queue, start: string): Promise<Past> {
  const { text } = await repository.git(['rev-list', '--walk-reflogs', queue.ref, '--']);
  const logged = text.split('\n').filter(Boolean);
  // Once older entries have expired, the oldest still tells where the queue stood before it.
  const earliest = await repository.git(['rev-parse', '-q', '--verify', `${queue.ref}@{${logged.length}}`], {
    check: false,
  });
  const tips = [queue.ref, ...logged, ...(earliest.exitCode === 0 ? [earliest.text] : [])];
  const [commits, origin] = await Promise.all([
    readCommits(repository, tips, start),
    repository.mergeBase(tips.at(-1) ?? queue.ref, queue.baseCommit),
  ]);
  return { commits, origin, hasReflog: logged.length > 0 };
}

async function wasOnQueue(queue: Queue, patch: Patch, { commits }: Past): Promise<boolean> {
  // The likely ones first: comparing with every commit is for the few patches that end in a refusal.
  const namesakes = commits.filter(({ subject }) => subject === patch.header.subject);
  for (const commit of [...namesakes, ...commits]) if (await represents(queue.trees, patch, commit)) return true;
  return false;
}

/** The files whose content the export would delete or overwrite. */
async function endangered({ files }: Queue, { before, after }: Plan): Promise<Patch[]> {
  const listed = new Set(before.map(({ entry }) => entry.path));
  const successors = new Map(after.map(({ entry, content }) => [entry, content]));
  const replaced = before.map(({ entry, patch }) => ({ patch, content: successors.get(entry) }));
  const inTheWay = after
    .filter(({ path }) => !listed.has(path))
    .map(async ({ path, content }) => ({ patch: await files.patch({ path, strip: 1 }), content }));
  return [...replaced, ...(await Promise.all(inTheWay))].flatMap(({ patch, content }) =>
    patch && !content?.equals(patch.content) ? [patch] : [],
  );
}

/** Refuses an export that would undo a change to `debian/patches` that was not made through the queue. */
export async function requireFreshQueue(
  { repository, log }: Pick<Context, 'repository' | 'log'>,
  queue: Queue,
  start: string,
  plan: Plan,
): Promise<void> {
  const patches = await endangered(queue, plan);
  const unlisted = plan.after.flatMap(({ entry, commit }) => (entry ? [] : (requestedPath(commit) ?? [])));
  if (patches.length + unlisted.length === 0) return;

  const past = await readPast(repository, queue, start);
  const atOrigin = async (path: string): Promise<Buffer | undefined> =>
    past.origin === undefined ? undefined : repository.readFile(past.origin, path);
  const imported = new Set(parseSeries(await atOrigin(seriesFile)).entries.map(({ path }) => path));
  const findings: string[] = [];
  for (const patch of patches) {
    const name = patch.path.slice(patchDirectory.length + 1);
    const asImported = imported.has(name) && (await atOrigin(patch.path))?.equals(patch.content);
    if (asImported || (await wasOnQueue(queue, patch, past))) continue;
    findings.push(`${name} was ${imported.has(name) ? 'changed' : 'added'}`);
  }
  // To delete the whole series without committing that is a way of asking for all patches anew.
  const wiped = !(await queue.files.read(seriesFile)) && (await repository.readFile(queue.baseCommit, seriesFile));
  if (!wiped) findings.push(...unlisted.filter((path) => imported.has(path)).map((path) => `${path} was removed`));
  if (findings.length === 0) return;
  const committed = patches.map(async ({ path, content }) =>
    (await repository.readFile(queue.baseCommit, path))?.equals(content),
  );
  if (!past.hasReflog && (await Promise.all(committed)).every(Boolean)) {
    // It may as well be the work of an earlier export, and git has it in any case.
    log.warn(`On '${queue.base}', ${listSome(findings)} since the queue began. Check that the export undoes nothing`);
    return;
  }
  throw new GbpError(
    'stale-patch-queue',
    `The queue '${queue.branch}' is stale. In ${patchDirectory} on '${queue.base}', ${listSome(findings)} without it`,
    "Run 'gbp pq import --force', which keeps a backup of the queue to cherry-pick from. " +
      "To let the queue win instead, run 'gbp pq export --force'.",
  );
}
